<!-- Shows by shape and by word, not by colour alone, whether its stimulus is playing. -->
<script lang="ts">
  import type { Transport } from "../lib/transport.svelte";
  import { t, translate } from "../lib/words.svelte";

  interface Props {
    transport: Transport;
    index: number;
    label: string;
    /** Shown under the label while the stimulus is silent. */
    caption?: string;
    compact?: boolean;
  }
  const { transport, index, label, caption = "", compact = false }: Props = $props();

  const selected = $derived(transport.selected === index);
  const playing = $derived(transport.isPlaying(index));
</script>

<button
  class:playing
  class:compact
  class:word={label.length > 1}
  aria-label={t("Play {label}", { label: translate(label) })}
  aria-pressed={selected}
  onclick={() => transport.play(index)}
>
  <span class="label">{translate(label)}</span>
  <span class="caption">
    {#if playing}<span class="triangle"></span>{compact ? "" : t("playing")}{:else}{caption}{/if}
  </span>
</button>

<style>
  button {
    display: grid;
    place-content: center;
    width: 100%;
    height: 6.2rem;
    padding: 0;
    border-radius: 12px;
  }
  .label {
    font-size: 2.6rem;
    font-weight: 600;
    line-height: 1.15;
  }
  .caption {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: 0.4em;
    height: 1.3rem;
    color: var(--ink-soft);
    font-size: 0.9rem;
  }
  .compact {
    height: 4.6rem;
  }
  .compact .label {
    font-size: 1.7rem;
  }
  .word .label {
    font-size: 1.1rem;
    line-height: 1.8;
  }
  button.playing {
    background: var(--accent);
    color: var(--on-accent);
  }
  .playing .caption {
    color: inherit;
  }
  .triangle {
    width: 0.7em;
    height: 0.8em;
    background: currentColor;
    clip-path: polygon(0 0, 100% 50%, 0 100%);
  }
  @media (width < 700px), (height < 500px) {
    button {
      height: 4.6rem;
    }
    .label {
      font-size: 1.9rem;
    }
    .compact .caption {
      font-size: 0.7rem;
    }
  }
</style>
