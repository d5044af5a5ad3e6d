<!-- The progress of long work, with a way to cancel it. The rest of the window stays usable. -->
<script lang="ts" module>
  import type { WorkStatus } from "../generated";

  /** The app fills this in. A listener's browser has no long work. */
  export const work = {
    status: async (): Promise<WorkStatus | null> => null,
    cancel: async (): Promise<void> => undefined,
  };
</script>

<script lang="ts">
  import { poll } from "../lib/polling.svelte";

  let status = $state<WorkStatus | null>(null);
  poll(200, async () => {
    status = await work.status();
  });
</script>

{#if status}
  <div class="row" role="status">
    <span>{status.stage}…</span>
    <progress class="grow" aria-label={status.stage} max={status.total} value={status.done}
    ></progress>
    <span class="soft">{status.done} of {status.total}</span>
    <button type="button" class="quiet" onclick={work.cancel}>Stop</button>
  </div>
{/if}
