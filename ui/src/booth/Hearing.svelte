<!--
  Stimuli that must be heard to their end, and then the question on them. A waveform or a length in
  figures could tell the system, so neither is shown.
-->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Transport } from "../lib/transport.svelte";
  import { t } from "../lib/words.svelte";
  import { boothKeys } from "./keys";
  import PlayButton from "./PlayButton.svelte";

  interface Props {
    transport: Transport;
    labels: string[];
    heard: boolean[];
    question: string;
    /** Whether the answers stand under the buttons even where there is room beside them. */
    stacked?: boolean;
    children: Snippet;
  }
  const { transport, labels, heard, question, stacked = false, children }: Props = $props();

  const GAP_MILLISECONDS = 500;

  const playing = $derived(transport.status?.playing ?? false);
  const isAtRest = $derived(!playing && transport.position === 0);
  const unheard = $derived(heard.indexOf(false));

  /** The stimulus after which the next unheard one is to follow by itself. */
  let leading = $state<number>();
  const isDue = $derived(
    isAtRest && leading !== undefined && leading === transport.selected && unheard > leading,
  );
  $effect(() => {
    if (!isDue) return;
    const gap = setTimeout(playOn, GAP_MILLISECONDS);
    return () => clearTimeout(gap);
  });

  function playOn(): void {
    if (isAtRest && unheard >= 0) transport.play((leading = unheard));
    else transport.togglePause();
  }

  const onkeydown = boothKeys((key) => {
    if (key === " ") playOn();
    return key === " ";
  });
</script>

<svelte:window {onkeydown} />

<div class="panel card" class:stacked>
  <h2>{question}</h2>
  <div class="sounds" class:resting={isAtRest}>
    <div class="columns">
      {#each labels as label, index (label)}
        {@const share = transport.selected === index ? transport.position / transport.duration : 0}
        <div>
          <PlayButton {transport} {index} {label} caption={t(heard[index] ? "heard" : "play")} />
          <div class="bar"><div style:width="{100 * (share || 0)}%"></div></div>
        </div>
      {/each}
    </div>
    <button onclick={playOn}>
      {t(playing ? "Pause" : isAtRest && unheard === 0 && labels[1] ? "Play both" : "Play")}
    </button>
  </div>
  <div class="answers">{@render children()}</div>
</div>

<style>
  .panel {
    display: grid;
    flex: 1 0 auto;
    grid-template: auto 1fr / repeat(2, minmax(0, 24rem));
    justify-content: center;
    align-items: center;
    gap: 0.6rem 4rem;
    max-height: 44rem;
  }
  h2 {
    /* Room for two lines, so that the answers stay put whatever is asked. */
    display: grid;
    grid-column: 1 / -1;
    align-items: center;
    min-height: 2.6em;
    font-size: 1.35rem;
    line-height: 1.3;
    text-align: center;
    overflow-wrap: anywhere;
  }
  .sounds {
    display: grid;
    gap: 0.8rem;
  }
  .sounds > button {
    justify-self: center;
    min-width: 9rem;
  }
  /* The button that played last must not look like an answer. */
  .resting :global([aria-pressed="true"]) {
    border-color: var(--line-strong);
    background: var(--surface);
  }
  .bar {
    height: 4px;
    margin: 0.4rem 0.5rem 0;
    overflow: hidden;
    border-radius: 2px;
    background: var(--sunken);
  }
  .bar div {
    height: 100%;
    background: var(--accent);
  }
  .answers {
    display: grid;
    align-items: center;
    height: 100%;
  }
  .stacked {
    grid-template: none / minmax(0, 36rem);
    align-content: space-evenly;
  }
  @media (width < 700px) {
    .panel {
      grid-template: auto auto 1fr / minmax(0, 1fr);
      max-height: none;
      padding: 0.6rem 0.8rem 0.8rem;
    }
    h2 {
      font-size: 1.1rem;
    }
    .sounds {
      gap: 0.4rem;
    }
  }
</style>
