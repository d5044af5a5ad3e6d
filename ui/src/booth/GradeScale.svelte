<!-- An ARIA slider, since WebKitGTK cannot draw a range input upright. Its screen handles the keys. -->
<script lang="ts">
  import { t } from "../lib/words.svelte";
  import { heightOf, type Scale, snap } from "./scale";

  interface Props {
    scale: Scale;
    label: string;
    index: number;
    /** Undefined until the listener has given one. */
    value: number | undefined;
    active: boolean;
    locked: boolean;
    onchange: (value: number) => void;
  }
  const { scale, label, index, value, active, locked, onchange }: Props = $props();

  let track: HTMLElement;
  let dragging = false;

  function follow(event: PointerEvent): void {
    if (!dragging || locked) return;
    const { bottom, height } = track.getBoundingClientRect();
    onchange(
      snap(scale, scale.min + ((bottom - event.clientY) / height) * (scale.max - scale.min)),
    );
  }

  function press(event: PointerEvent & { currentTarget: HTMLElement }): void {
    dragging = event.button === 0;
    event.currentTarget.setPointerCapture(event.pointerId);
    follow(event);
  }
</script>

<div
  class="scale"
  class:active
  role="slider"
  tabindex="0"
  data-stimulus={index}
  aria-label={t("Grade for {label}", { label })}
  aria-orientation="vertical"
  aria-valuemin={scale.min}
  aria-valuemax={scale.max}
  aria-valuenow={value}
  aria-disabled={locked}
  onpointerdown={press}
  onpointermove={follow}
  onpointerup={() => (dragging = false)}
  onpointercancel={() => (dragging = false)}
>
  <div class="track" bind:this={track}>
    {#if value !== undefined}
      <div class="thumb" style:bottom={heightOf(scale, value)}>{value.toFixed(scale.digits)}</div>
    {/if}
  </div>
</div>

<style>
  .scale {
    height: 100%;
    padding: var(--scale-inset) 0;
    border-radius: var(--radius);
    cursor: pointer;
    touch-action: none;
  }
  .scale[aria-disabled="true"] {
    cursor: default;
    /* A phone scrolls through many scales by those that cannot be moved. */
    touch-action: auto;
  }
  .track {
    position: relative;
    width: 6px;
    height: 100%;
    margin: 0 auto;
    border-radius: 3px;
    background: var(--line-strong);
  }
  .thumb {
    position: absolute;
    left: 50%;
    width: var(--thumb-width, 3.7rem);
    padding: 0.2rem 0;
    border: 2px solid var(--ink-soft);
    border-radius: 7px;
    background: var(--surface);
    font-size: var(--thumb-text, 1.15rem);
    font-variant-numeric: tabular-nums;
    font-weight: 600;
    text-align: center;
    transform: translate(-50%, 50%);
  }
  .active .track {
    background: var(--accent);
  }
  .active .thumb {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
  }
</style>
