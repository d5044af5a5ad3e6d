import { translate } from "./words.svelte";

/** The one message that is on show about the last action. */
export const notice = $state<{ kind: "error" | "done"; lines: string[] }>({
  kind: "done",
  lines: [],
});

export function announce(...lines: string[]): void {
  Object.assign(notice, { kind: "done", lines });
}

export function dismiss(): void {
  notice.lines = [];
}

/** Rust's errors are written to follow "error:", so some start in lower case. File names keep theirs. */
export function sentence(error: unknown): string {
  const text = translate((error instanceof Error ? error.message : String(error)).trim());
  const opening = /^[a-z]+ /.test(text) ? text.charAt(0).toUpperCase() + text.slice(1) : text;
  return /[.!?。]$/.test(opening) ? opening : `${opening}.`;
}

/** Runs an action, and shows its error if it fails. Tells whether it succeeded. */
export async function attempt(action: () => Promise<unknown>): Promise<boolean> {
  try {
    await action();
    return true;
  } catch (error) {
    if (error === "cancelled") announce("Cancelled.");
    else Object.assign(notice, { kind: "error", lines: sentence(error).split("\n") });
    return false;
  }
}
