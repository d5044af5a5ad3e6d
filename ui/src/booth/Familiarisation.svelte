<script lang="ts">
  import TransportBar from "../components/TransportBar.svelte";
  import { Transport } from "../lib/transport.svelte";
  import { t } from "../lib/words.svelte";
  import { useDoor } from "./door";
  import KeyHelp from "./KeyHelp.svelte";
  import { boothKeys } from "./keys";
  import PlayButton from "./PlayButton.svelte";

  interface Props {
    labels: string[];
    peaks: number[];
    ondone: () => void;
    onskip?: () => void;
  }
  const { labels, peaks, ondone, onskip }: Props = $props();

  const transport = new Transport(useDoor().sound);

  const onkeydown = boothKeys((key) => {
    const step = { arrowup: labels.length - 1, arrowdown: 1 }[key];
    if (step) transport.play(((transport.selected ?? 0) + step) % labels.length);
    else if (/^\d$/.test(key) && Number(key) in labels) transport.play(Number(key));
    else if (key === "r") transport.play(0);
    else if (key === "enter") ondone();
    else return transport.handleKey(key);
    return true;
  });
</script>

<svelte:window {onkeydown} />

<TransportBar {transport} {peaks} />
<div class="card panel">
  <div>
    <h2>{t("Get to know this recording and its faults")}</h2>
    <p class="soft">
      {t(
        "Switch between the reference and the processed versions. Drag across the waveform to loop a passage. Nothing here is graded.",
      )}
    </p>
  </div>
  <div class="versions">
    {#each labels as label, index (label)}
      {@const shown = index === 0 ? label : t("Processed {number}", { number: index })}
      <div><PlayButton {transport} {index} label={shown} compact /></div>
    {/each}
  </div>
</div>
<div class="row">
  {#if onskip}<button class="quiet" onclick={onskip}>{t("Skip to the test")}</button>{/if}
  <span class="grow"></span>
  <button class="primary" onclick={ondone}>{t("Go on")}</button>
</div>
<KeyHelp
  own={[
    [["R"], "reference"],
    [["1", "2", "…", "↑", "↓"], "versions"],
  ]}
/>

<style>
  .panel {
    display: grid;
    flex: 1;
    align-content: space-evenly;
    gap: 1rem;
    max-height: 44rem;
    text-align: center;
  }
  .versions {
    display: flex;
    flex-wrap: wrap;
    justify-content: center;
    gap: 0.8rem;
  }
  .versions div {
    width: min(10rem, 47%);
  }
  .primary {
    width: 11rem;
    padding-block: 0.65rem;
  }
</style>
