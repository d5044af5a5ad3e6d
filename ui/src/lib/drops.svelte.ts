import { getCurrentWebview } from "@tauri-apps/api/webview";

/** Hears of files dropped on the window while the component lives. */
export function acceptDrops(ondrop: (paths: string[]) => void): { hovering: boolean } {
  const state = $state({ hovering: false });
  $effect(() => {
    const listening = getCurrentWebview().onDragDropEvent(({ payload }) => {
      state.hovering = payload.type === "enter" || payload.type === "over";
      if (payload.type === "drop" && payload.paths.length > 0) ondrop(payload.paths);
    });
    return () => void listening.then((stop) => stop());
  });
  return state;
}
