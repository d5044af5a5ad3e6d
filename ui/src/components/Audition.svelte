<!-- Lets the experimenter hear a file, an excerpt or a pair, and see where a pair differs. -->
<script lang="ts">
  import { onMount } from "svelte";
  import type { Audition, Auditioned, Waveform } from "../generated";
  import { player } from "../lib/api";
  import { attempt } from "../lib/notices.svelte";
  import { saveAs } from "../desk/results/saving.svelte";
  import type { Transport } from "../lib/transport.svelte";
  import NoisePicture from "./NoisePicture.svelte";
  import TransportBar from "./TransportBar.svelte";

  interface Props {
    what: Audition;
    transport: Transport;
    /** A button for each stimulus of a pair. An item that is heard alone has the last. */
    labels?: string[];
    onloaded?: () => void;
    /** The file is longer than a stimulus may be, so the player does not hold it. */
    ontoolong?: (waveform: Waveform) => void;
  }
  const { what, transport, labels = [], onloaded, ontoolong }: Props = $props();

  let loaded = $state.raw<Auditioned>();
  const picture = $derived(loaded?.picture);

  const buttons = $derived(loaded?.alone ? labels.slice(-1) : labels);

  onMount(() => {
    void attempt(async () => {
      loaded = await player.audition(what);
      if (loaded.too_long) ontoolong?.(loaded.waveform);
      else onloaded?.();
    });
    return () => void attempt(player.endAudition);
  });

  const playMoment = (seconds: number): Promise<boolean> =>
    attempt(() => player.playMoment(seconds));
</script>

<TransportBar {transport} peaks={loaded?.waveform.peaks ?? []}>
  {#if picture}
    <NoisePicture {picture} duration={transport.duration} onmoment={playMoment} />
  {/if}
</TransportBar>
{#if labels.length > 0}
  <div class="row">
    {#each buttons as label, index (index)}
      <button
        type="button"
        class="stimulus"
        aria-pressed={transport.status?.stimulus === index}
        onclick={() => transport.play(index)}>Play {label}</button
      >
    {/each}
    {#if picture}
      <span class="grow"></span>
      {#if picture.moments.length > 0}<span class="soft">Worst moments</span>{/if}
      {#each picture.moments as [seconds, words], index (index)}
        <button
          type="button"
          aria-label="Moment {words}"
          title={words}
          onclick={() => playMoment(seconds)}>{index + 1}</button
        >
      {/each}
      <button
        type="button"
        class="quiet"
        onclick={() => saveAs("Save the picture", "noise.svg", player.saveNoisePicture)}
        >Save as SVG…</button
      >
    {/if}
  </div>
{/if}
{#if picture}
  <p class="soft small">
    Click the picture to loop a moment, with the two files taking turns. {picture.caption}
  </p>
{/if}

<style>
  .stimulus {
    max-width: 18rem;
    overflow: hidden;
    text-overflow: ellipsis;
  }
</style>
