import { shell } from "../../lib/api";
import { announce, attempt } from "../../lib/notices.svelte";

/** The model that reports include. It outlives a study, since it is meant to be tried on another. */
export const lastModel = $state<{ file: string | null }>({ file: null });

/** Asks for a path, and has `write` save to it. */
export async function saveAs(
  title: string,
  name: string,
  write: (path: string) => Promise<void>,
): Promise<void> {
  await attempt(async () => {
    const [path] = await shell.choosePaths(title, { kind: "save", name });
    if (!path) return;
    await write(path);
    announce(`Saved ${path}`);
  });
}
