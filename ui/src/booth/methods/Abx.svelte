<script lang="ts">
  import { t } from "../../lib/words.svelte";
  import { boothKeys } from "../keys";
  import PlayButton from "../PlayButton.svelte";
  import type { ScreenProps } from "./screen";

  const { transport, labels, heard, answered, onresponse }: ScreenProps = $props();

  const CAPTIONS = ["reference", "processed"] as const;
  const CHOICE_KEYS: Record<string, string> = { arrowup: "A", arrowdown: "B" };

  let choice = $state("");
  $effect(() => onresponse({ kind: "choice", label: choice }));

  const onkeydown = boothKeys((key) => {
    if (!answered) choice = CHOICE_KEYS[key] ?? choice;
    return key in CHOICE_KEYS;
  });
</script>

<svelte:window {onkeydown} />

<div class="panel card">
  <div class="columns">
    {#each labels as label, index (label)}
      <PlayButton
        {transport}
        {index}
        {label}
        caption={t(CAPTIONS[index] ?? (heard[index] ? "heard" : "unknown"))}
      />
    {/each}
  </div>
  <div class="stack answer" role="radiogroup" aria-label={t("Which is X?")}>
    <h2>{t("Which is X?")}</h2>
    {#each Object.values(CHOICE_KEYS) as label (label)}
      <button
        role="radio"
        aria-checked={choice === label}
        disabled={answered}
        onclick={() => (choice = label)}
      >
        <span class="dot"></span>{t(label === "A" ? "X is A" : "X is B")}
      </button>
    {/each}
  </div>
</div>

<style>
  .panel {
    display: grid;
    flex: 1;
    align-content: space-evenly;
    max-height: 44rem;
    padding-inline: 9%;
  }
  .columns {
    gap: 1.6rem;
  }
  .answer {
    width: 17rem;
    margin: 0 auto;
    gap: 0.6rem;
    text-align: center;
  }
  .answer button {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: 0.8rem;
    padding: 0.7rem;
    font-size: 1.25rem;
  }
  .dot {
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
  @media (width < 700px) {
    .panel {
      padding-inline: 0.8rem;
    }
    .columns {
      gap: 0.6rem;
    }
  }
</style>
