import { dismiss } from "../lib/notices.svelte";

/**
 * Makes a keyboard listener for a booth screen. `handle` gets the key in lower case, and tells
 * whether it used it. Keys are left to a dialog, to a field, and to a button that Tab has reached.
 */
export function boothKeys(handle: (key: string) => boolean): (event: KeyboardEvent) => void {
  return (event) => {
    const key = event.key.toLowerCase();
    const target = event.target instanceof Element ? event.target : document.body;
    // Brackets need AltGr on many keyboards, which Windows reports as Ctrl and Alt.
    const isShortcut = event.metaKey || event.ctrlKey !== event.altKey;
    const isForControl =
      document.querySelector("dialog[open]") !== null ||
      target.matches("input[type=text], textarea, a") ||
      (target.matches("input, select") && key !== "enter") ||
      (target.matches("button") && (key === "enter" || key === " "));
    if (isShortcut || isForControl) return;
    // A key that is held down may move a grade or the playhead, and nothing else.
    const isUnwantedRepeat = event.repeat && !/^(arrow|page)/.test(key);
    if (isUnwantedRepeat) return;
    if (handle(key)) {
      event.preventDefault();
      dismiss();
    }
  };
}

/** Keeps a click from focusing a button, so that Space and Enter keep their meaning. */
export function keepFocusOffButtons(event: MouseEvent): void {
  if (event.target instanceof Element && event.target.closest("button")) {
    event.preventDefault();
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  }
}

/** The button that a key plays: by its letter, or by its place from 1. */
export function stimulusFor(key: string, labels: string[]): number | undefined {
  const named = (label: string): boolean =>
    label.toLowerCase() === key || (label === "Reference" && key === "r");
  const index = /^[1-9]$/.test(key) ? Number(key) - 1 : labels.findIndex(named);
  return index in labels ? index : undefined;
}
