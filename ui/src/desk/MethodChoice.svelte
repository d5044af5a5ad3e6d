<script lang="ts">
  import type { Method } from "../generated";

  interface Props {
    method: Method;
    disabled?: boolean;
    onchange: (method: Method) => void;
  }
  const { method, disabled = false, onchange }: Props = $props();

  const METHODS: [Method, name: string, use: string][] = [
    ["bs1116", "BS.1116", "For small faults: one system at a time, against a hidden reference."],
    ["mushra", "MUSHRA", "For clear faults, as at low bitrates: all systems side by side."],
    ["abx", "ABX", "To learn whether a difference can be heard at all."],
    ["mos", "MOS", "For sound with no reference, such as synthesised speech: one item at a time."],
    ["dmos", "DMOS", "For many items and untrained listeners: the reference, then one item."],
    [
      "preference",
      "Preference",
      "To learn which of two is preferred, with or without a reference.",
    ],
  ];
</script>

<div class="methods" role="radiogroup" aria-label="Method">
  {#each METHODS as [value, name, use] (value)}
    <button
      type="button"
      role="radio"
      aria-checked={method === value}
      disabled={disabled && method !== value}
      onclick={() => onchange(value)}
    >
      <strong>{name}</strong>
      <span class="soft small">{use}</span>
    </button>
  {/each}
</div>

<style>
  .methods {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 0.6rem;
  }
  button {
    display: flex;
    flex-direction: column;
    align-items: flex-start;
    padding: 0.6rem 0.8rem;
    text-align: left;
    white-space: normal;
  }
  [aria-checked="true"] {
    border-color: var(--accent);
    background: var(--accent-soft);
    box-shadow: inset 0 0 0 1px var(--accent);
  }
</style>
