<!-- The lines and words behind upright scales. It fills the first row of its grid. -->
<script lang="ts">
  import { translate } from "../lib/words.svelte";
  import { heightOf, type Scale } from "./scale";

  const { scale, compact = false }: { scale: Scale; compact?: boolean } = $props();
</script>

<div class="legend" class:compact>
  {#each scale.lines as line (line)}
    <div class="line" style:bottom={heightOf(scale, line)}>
      <span>{line.toFixed(scale.digits)}</span>
    </div>
  {/each}
  {#each scale.words as word (word.at)}
    <div class="word" style:bottom={heightOf(scale, word.at)}>{translate(word.text)}</div>
  {/each}
</div>

<style>
  .legend {
    position: relative;
    grid-area: 1 / 1 / 2 / -1;
    margin: var(--scale-inset) 0;
  }
  .line,
  .word {
    position: absolute;
    transform: translateY(50%);
  }
  .line {
    display: flex;
    align-items: center;
    width: 100%;
    color: var(--ink-soft);
    font-variant-numeric: tabular-nums;
  }
  .line span {
    width: var(--number-width, 2.4rem);
  }
  .line::after {
    flex: 1;
    border-top: 1px solid var(--line);
    content: "";
  }
  .word {
    left: var(--number-width, 2.4rem);
    max-width: var(--word-width, none);
    padding-right: 0.7rem;
    background: var(--surface);
    font-size: 1.05rem;
  }
  @media (width < 900px) {
    .line span {
      width: var(--number-width, 1.9rem);
    }
    .word {
      left: var(--number-width, 1.9rem);
      max-width: var(--word-width, 8.2rem);
      padding-right: 0.3rem;
      font-size: 0.92rem;
      line-height: 1.15;
    }
    .compact .word {
      left: 0;
    }
  }
</style>
