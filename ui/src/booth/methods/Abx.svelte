<script lang="ts">
  import { t } from "../../lib/words.svelte";
  import Choices from "../Choices.svelte";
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
  <div class="stack answer">
    <h2>{t("Which is X?")}</h2>
    <Choices
      question={t("Which is X?")}
      choices={[
        { value: "A", words: t("X is A") },
        { value: "B", words: t("X is B") },
      ]}
      chosen={choice}
      locked={answered}
      onchoice={(chosen) => (choice = chosen)}
    />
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
  @media (width < 700px) {
    .panel {
      padding-inline: 0.8rem;
    }
    .columns {
      gap: 0.6rem;
    }
  }
</style>
