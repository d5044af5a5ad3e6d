<!-- The reference's waveform, with pause and loop. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Transport } from "../lib/transport.svelte";
  import { t } from "../lib/words.svelte";
  import Waveform from "./Waveform.svelte";

  interface Props {
    transport: Transport;
    peaks: number[];
    /** Stands under the waveform, on the same axis of time. */
    children?: Snippet;
  }
  const { transport, peaks, children }: Props = $props();
</script>

<div class="transport">
  <div class="controls">
    <button type="button" onclick={() => transport.togglePause()}
      >{t(transport.status?.playing ? "Pause" : "Play")}</button
    >
    <button
      type="button"
      aria-pressed={transport.loop !== null}
      onclick={() => transport.toggleLoop()}>{t("Loop")}</button
    >
  </div>
  <Waveform
    {peaks}
    duration={transport.duration}
    position={transport.position}
    region={transport.loop}
    onseek={(seconds) => transport.seek(seconds)}
    onregion={(region) => transport.setLoop(region)}
  />
  <span class="soft small time"
    >{transport.position.toFixed(1)} s<br />{t("of {total}", {
      total: transport.duration.toFixed(1),
    })}</span
  >
  {#if children}<div class="under">{@render children()}</div>{/if}
</div>

<style>
  .transport {
    display: grid;
    grid-template-columns: 5.5rem minmax(0, 1fr) 3.8rem;
    align-items: center;
    gap: 0.2rem 0.7rem;
  }
  .under {
    grid-column: 2;
  }
  .controls {
    display: grid;
    gap: 0.4rem;
  }
  .time {
    font-variant-numeric: tabular-nums;
  }
</style>
