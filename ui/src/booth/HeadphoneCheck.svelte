<script lang="ts">
  import Callout from "../components/Callout.svelte";
  import { Transport } from "../lib/transport.svelte";
  import { t } from "../lib/words.svelte";
  import { useDoor } from "./door";
  import { boothKeys, stimulusFor } from "./keys";
  import PlayButton from "./PlayButton.svelte";
  import Sheet from "./Sheet.svelte";

  interface Props {
    labels: string[];
    isRetry: boolean;
    onchoice: (button: number) => void;
  }
  const { labels, isRetry, onchoice }: Props = $props();

  /** The tones are too short to share a play position. */
  class FromTheStart extends Transport {
    override play(index: number): void {
      this.seek(0);
      super.play(index);
    }
  }

  const transport = new FromTheStart(useDoor().sound);
  let choice = $state<number>();
  let form: HTMLFormElement;

  const onkeydown = boothKeys((key) => {
    const button = stimulusFor(key, labels);
    const step = { arrowleft: labels.length - 1, arrowright: 1 }[key];
    if (button !== undefined) transport.play(button);
    else if (step) choice = choice === undefined ? 0 : (choice + step) % labels.length;
    return button !== undefined || step !== undefined;
  });

  function goOn(): void {
    if (form.reportValidity() && choice !== undefined) onchoice(choice);
  }
</script>

<svelte:window {onkeydown} />

<Sheet
  title={t("Which tone is the quietest?")}
  action={t("Go on")}
  invited={choice !== undefined}
  onaction={goOn}
>
  {#if isRetry}
    <Callout
      kind="warning"
      lines={[t("That did not sound like headphones. Put them on, on both ears, and try again.")]}
    />
  {/if}
  <p>{t("This test needs headphones. Play all three tones, then choose.")}</p>
  <form class="columns" bind:this={form} onsubmit={(event) => event.preventDefault()}>
    {#each labels as label, index (label)}
      <div class="stack">
        <PlayButton {transport} {index} {label} />
        <label class="choice">
          <input type="radio" name="quietest" required value={index} bind:group={choice} />
          {t("Tone {label}", { label })}
        </label>
      </div>
    {/each}
  </form>
</Sheet>

<style>
  label {
    justify-content: center;
    padding: 0.5rem 0;
  }
</style>
