<script lang="ts">
  import { t } from "../../lib/words.svelte";
  import Choices from "../Choices.svelte";
  import Hearing from "../Hearing.svelte";
  import { boothKeys } from "../keys";
  import type { ScreenProps } from "./screen";

  const { transport, labels, heard, briefing, question, onresponse }: ScreenProps = $props();

  const NEITHER = "neither";
  const CHOICE_KEYS: Record<string, string> = {
    arrowleft: "A",
    arrowdown: NEITHER,
    arrowright: "B",
  };

  const choices = $derived(
    Object.values(CHOICE_KEYS)
      .filter((value) => value !== NEITHER || briefing.allow_neither)
      .map((value) =>
        value === NEITHER
          ? { value, words: t("Neither") }
          : { value, words: value, name: t("Choose {label}", { label: value }) },
      ),
  );
  const locked = $derived(heard.includes(false));

  let choice = $state("");
  $effect(() =>
    onresponse(choice === NEITHER ? { kind: "neither" } : { kind: "choice", label: choice }),
  );

  const onkeydown = boothKeys((key) => {
    const chosen = choices.find(({ value }) => value === CHOICE_KEYS[key]);
    if (chosen && !locked) choice = chosen.value;
    return chosen !== undefined;
  });
</script>

<svelte:window {onkeydown} />

<Hearing {transport} {labels} {heard} {question} stacked>
  <Choices
    {question}
    {choices}
    chosen={choice}
    {locked}
    across
    onchoice={(chosen) => (choice = chosen)}
  />
</Hearing>
