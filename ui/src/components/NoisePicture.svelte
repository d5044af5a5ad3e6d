<!-- A pair's noise-to-mask ratio, in line with the waveform above it. A click plays that moment. -->
<script lang="ts">
  import "../../../crates/report/assets/report.css";
  import type { NoisePicture } from "../generated";
  import { clamp } from "../lib/format";

  interface Props {
    picture: NoisePicture;
    duration: number;
    onmoment: (seconds: number) => void;
  }
  const { picture, duration, onmoment }: Props = $props();

  const [left, right] = $derived(picture.across);

  function pick(event: MouseEvent & { currentTarget: HTMLElement }): void {
    const box = event.currentTarget.getBoundingClientRect();
    const share = ((event.clientX - box.left) / box.width - left) / (right - left);
    onmoment(clamp(share, 0, 1) * duration);
  }
</script>

<div
  class="report noise"
  role="presentation"
  style:width="{100 / (right - left)}%"
  style:margin-left="{(-100 * left) / (right - left)}%"
  onclick={pick}
>
  <!-- eslint-disable-next-line svelte/no-at-html-tags -- It holds nothing that users typed. -->
  <figure>{@html picture.svg}</figure>
</div>

<style>
  .noise {
    cursor: crosshair;
  }
</style>
