/** Calls `action` again and again, one call at a time, for as long as the component lives. */
export function poll(milliseconds: number, action: () => Promise<void>): void {
  $effect(() => {
    let timer = setTimeout(tick);
    let stopped = false;
    async function tick(): Promise<void> {
      // A call can fail while the screen is changing. The next one, or the next screen, mends that.
      await action().catch(() => undefined);
      if (!stopped) timer = setTimeout(tick, milliseconds);
    }
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  });
}
