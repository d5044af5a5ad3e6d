<script lang="ts">
  import Field from "../components/Field.svelte";
  import type { CheckSignal } from "../generated";
  import { signed } from "../lib/format";
  import { attempt } from "../lib/notices.svelte";
  import { t, type Words } from "../lib/words.svelte";
  import DevicePicker from "./DevicePicker.svelte";
  import { useDoor } from "./door";
  import Sheet from "./Sheet.svelte";

  let { channels, gain, ondone }: { channels: number; gain: number; ondone: () => void } = $props();
  const { requests, sound } = useDoor();

  /** In the order of a WAV file. */
  const BEYOND_STEREO: Record<number, Words[]> = {
    3: ["Centre"],
    4: ["Rear left", "Rear right"],
    5: ["Centre", "Rear left", "Rear right"],
    6: ["Centre", "LFE", "Rear left", "Rear right"],
    7: ["Centre", "LFE", "Rear centre", "Side left", "Side right"],
    8: ["Centre", "LFE", "Rear left", "Rear right", "Side left", "Side right"],
  };
  const names = $derived<Words[]>(["Left", "Right", ...(BEYOND_STEREO[channels] ?? [])]);

  let sounding = $state<string>();

  async function toggle(name: string, signal: CheckSignal): Promise<void> {
    const stop = sounding === name;
    sounding = stop ? undefined : name;
    if (!(await attempt(() => sound.playCheck(stop ? null : signal)))) sounding = undefined;
  }
</script>

<Sheet title={t("Check the sound")} action={t("Go on")} onaction={ondone}>
  {#if sound.devices}
    <Field label="1. {t('Choose the output')}"><DevicePicker devices={sound.devices} /></Field>
  {:else}
    <div class="part">
      <span
        >1. {t(
          "Use your best headphones or loudspeakers, on a cable if you can, and turn off any sound effects.",
        )}</span
      >
    </div>
  {/if}

  <div class="stack part">
    <span>2. {t("Set a comfortable level. It stays the same for the whole test.")}</span>
    <div class="row">
      <button
        aria-pressed={sounding === "music"}
        onclick={() => toggle("music", { signal: "excerpt" })}>{t("Play an excerpt")}</button
      >
      <input
        class="grow"
        type="range"
        aria-label={t("Level")}
        min="-40"
        max="0"
        step="1"
        bind:value={gain}
        oninput={() => attempt(() => requests.ask({ ask: "set_gain", gain_db: gain }))}
      />
      <span class="gain">{signed(gain, 0)} dB</span>
    </div>
    <span class="soft small"
      >{t("At 0 dB the files play unchanged, so use the amplifier's volume if you can.")}</span
    >
  </div>

  <div class="stack part">
    <span>3. {t("Check that each noise comes from where its button says.")}</span>
    <div class="row">
      {#each names as name, channel (name)}
        <button
          aria-pressed={sounding === name}
          onclick={() => toggle(name, { signal: "noise", channel })}>{t(name)}</button
        >
      {/each}
    </div>
    {#if sound.devices}<span class="soft small">
        {t(
          "This is also the calibration signal: pink noise at −18 dBFS when the level is 0 dB. A loudspeaker should give 78 dBA at the seat.",
        )}
      </span>{/if}
  </div>
</Sheet>

<style>
  .part {
    gap: 0.4rem;
    margin-top: 0.4rem;
  }
  .part > span:first-child {
    font-weight: 500;
  }
  input {
    min-width: 12rem;
  }
  .gain {
    width: 4.2rem;
    text-align: right;
  }
</style>
