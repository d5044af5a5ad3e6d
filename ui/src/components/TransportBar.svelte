<!-- The reference's waveform, with pause and loop. -->
<script lang="ts">
  import type { Transport } from "../lib/transport.svelte";
  import Waveform from "./Waveform.svelte";

  const { transport, peaks }: { transport: Transport; peaks: number[] } = $props();
</script>

<div class="transport">
  <div class="controls">
    <button type="button" onclick={() => transport.togglePause()}
      >{transport.status?.playing ? "Pause" : "Play"}</button
    >
    <button
      type="button"
      aria-pressed={transport.loop !== null}
      onclick={() => transport.toggleLoop()}>Loop</button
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
    >{transport.position.toFixed(1)} s<br />of {transport.duration.toFixed(1)}</span
  >
</div>

<style>
  .transport {
    display: grid;
    grid-template-columns: 5.5rem minmax(0, 1fr) 3.8rem;
    align-items: center;
    gap: 0.7rem;
  }
  .controls {
    display: grid;
    gap: 0.4rem;
  }
  .time {
    font-variant-numeric: tabular-nums;
  }
</style>
