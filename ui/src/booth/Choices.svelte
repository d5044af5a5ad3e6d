<!-- A group of answers, of which one is chosen. Its screen handles the keys. -->
<script lang="ts" generics="Value">
  interface Props {
    question: string;
    /** `name` is for a screen reader, where the words alone would not do. */
    choices: { value: Value; words: string; number?: string; name?: string }[];
    chosen: Value | undefined;
    locked: boolean;
    across?: boolean;
    onchoice: (value: Value) => void;
  }
  const { question, choices, chosen, locked, across = false, onchoice }: Props = $props();
</script>

<div
  class="choices"
  class:across
  class:many={choices.length > 5}
  role="radiogroup"
  aria-label={question}
>
  {#each choices as { value, words, number, name } (value)}
    <button
      role="radio"
      class:numbered={number}
      aria-label={name}
      aria-checked={chosen === value}
      disabled={locked}
      onclick={() => onchoice(value)}
    >
      <span class="dot"></span>{#if number}<strong>{number}</strong>{/if}
      {words}
    </button>
  {/each}
</div>

<style>
  .choices {
    display: grid;
    gap: 0.6rem;
  }
  .across {
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
  }
  button {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: 0.8rem;
    padding: 0.7rem;
    font-size: 1.25rem;
    overflow-wrap: anywhere;
    white-space: normal;
  }
  /* A listener reads the answers while they listen. */
  button:disabled {
    border-color: var(--line);
    opacity: 0.65;
  }
  .numbered {
    justify-content: start;
    padding-inline: 1.1rem;
    text-align: left;
  }
  strong {
    flex: none;
    min-width: 1.2em;
    font-variant-numeric: tabular-nums;
    text-align: center;
  }
  .dot {
    flex: none;
    width: 1rem;
    height: 1rem;
    border: 2px solid var(--ink-soft);
    border-radius: 50%;
  }
  [aria-checked="true"] {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  [aria-checked="true"] .dot {
    border-color: var(--accent);
    background: var(--accent);
  }
  .many {
    gap: 0.25rem;
  }
  .many button {
    padding-block: 0.25rem;
    font-size: 1.1rem;
  }
  @media (width < 700px) {
    .choices {
      gap: 0.35rem;
    }
    button {
      gap: 0.5rem;
      padding: 0.55rem 0.3rem;
      font-size: 1.1rem;
    }
  }
</style>
