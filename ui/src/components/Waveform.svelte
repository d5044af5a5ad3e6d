<!-- A waveform with a playhead. A click seeks; a drag marks a region, moves it, or moves an edge. -->
<script lang="ts">
  import type { Loop } from "../generated";
  import { clamp } from "../lib/format";
  import { t } from "../lib/words.svelte";

  interface Props {
    /** The largest magnitude in each column. */
    peaks: number[];
    duration: number;
    position: number;
    region: Loop | null;
    onseek: (seconds: number) => void;
    onregion: (region: Loop) => void;
  }
  const { peaks, duration, position, region, onseek, onregion }: Props = $props();

  const GRIP_PIXELS = 8;
  const CLICK_PIXELS = 4;

  let drag: { x: number; regionAt: (seconds: number) => Loop } | undefined;
  let dragged = $state<Loop>();
  const shown = $derived(dragged ?? region);

  const outline = $derived.by(() => {
    const highest = Math.max(1e-6, ...peaks);
    const heights = peaks.map((peak) => Math.max(0.012, peak / highest).toFixed(3));
    const top = heights.map((height, x) => `${x},-${height}`);
    return [...top, ...heights.map((height, x) => `${x},${height}`).reverse()].join(" ");
  });

  const percent = (seconds: number): string => `${duration > 0 ? (100 * seconds) / duration : 0}%`;

  type Pointer = PointerEvent & { currentTarget: HTMLElement };

  function secondsAt(event: Pointer): number {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    return clamp((event.clientX - left) / width, 0, 1) * duration;
  }

  function press(event: Pointer): void {
    const pressed = secondsAt(event);
    const grip = (GRIP_PIXELS / event.currentTarget.clientWidth) * duration;
    const from = (fixed: number) => (seconds: number) => ({
      start: Math.min(fixed, seconds),
      end: Math.max(fixed, seconds),
    });
    let regionAt = from(pressed);
    if (region) {
      const { start, end } = region;
      const isWhole = start === 0 && end >= duration;
      if (Math.abs(pressed - start) < grip) regionAt = from(end);
      else if (Math.abs(pressed - end) < grip) regionAt = from(start);
      else if (pressed > start && pressed < end && !isWhole) {
        regionAt = (seconds) => {
          const shift = clamp(seconds - pressed, -start, duration - end);
          return { start: start + shift, end: end + shift };
        };
      }
    }
    drag = { x: event.clientX, regionAt };
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function move(event: Pointer): void {
    if (drag && (dragged || Math.abs(event.clientX - drag.x) > CLICK_PIXELS)) {
      dragged = drag.regionAt(secondsAt(event));
    }
  }

  function release(event: Pointer): void {
    if (dragged) onregion(dragged);
    else if (drag) onseek(secondsAt(event));
    drag = dragged = undefined;
  }
</script>

<div
  class="waveform"
  role="img"
  aria-label={t("Waveform")}
  onpointerdown={press}
  onpointermove={move}
  onpointerup={release}
>
  <svg viewBox="0 -1.15 {Math.max(1, peaks.length - 1)} 2.3" preserveAspectRatio="none">
    <polygon points={outline} />
  </svg>
  {#if shown}
    <div
      class="region"
      style:left={percent(shown.start)}
      style:width={percent(shown.end - shown.start)}
    ></div>
  {/if}
  <div class="playhead" style:left={percent(position)}></div>
</div>

<style>
  .waveform {
    position: relative;
    height: clamp(64px, 12vh, 130px);
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--surface);
    cursor: crosshair;
    touch-action: none;
  }
  svg,
  .region,
  .playhead {
    position: absolute;
    top: 0;
    height: 100%;
  }
  svg {
    width: 100%;
    fill: var(--line-strong);
    pointer-events: none;
  }
  .region {
    border-inline: 3px solid var(--accent);
    background: #3d9ad633;
    cursor: grab;
  }
  .playhead {
    width: 2px;
    background: var(--ink);
    pointer-events: none;
  }
</style>
