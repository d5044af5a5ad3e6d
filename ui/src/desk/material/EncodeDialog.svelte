<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import Field from "../../components/Field.svelte";
  import type { Codec } from "../../generated";
  import { material } from "../../lib/api";
  import { count } from "../../lib/format";
  import { sentence } from "../../lib/notices.svelte";
  import { changeMaterial } from "./outcome";

  const { excerpts, onclose }: { excerpts: number; onclose: () => void } = $props();

  const NAMES: Record<Codec, string> = {
    mp3: "MP3",
    aac: "AAC",
    vorbis: "Vorbis",
    wma: "WMA",
    opus: "Opus",
  };

  let codecs = $state<Codec[]>(["mp3", "aac"]);
  let typedBitrates = $state("64, 96, 128");
  let matchLoudness = $state(false);
  let busy = $state(false);

  let present = $state<Codec[]>();
  let fault = $state<string>();
  material.encoders().then(
    (found) => (present = found),
    (error) => (fault = sentence(error)),
  );

  const bitrates = $derived([...new Set(typedBitrates.match(/\d+/g)?.map(Number))]);
  const systems = $derived(codecs.length * bitrates.length);

  async function encode(): Promise<void> {
    busy = true;
    if (
      await changeMaterial(() =>
        material.encode({ codecs, bitrates_kbps: bitrates }, matchLoudness),
      )
    )
      onclose();
    busy = false;
  }
</script>

<Dialog title="Encode the excerpts" {onclose} onsubmit={encode}>
  <Callout kind="error" lines={fault ? [fault] : []} />
  <div class="row codecs" role="group" aria-label="Codecs">
    {#each Object.entries(NAMES) as [codec, name] (codec)}
      <label class="choice">
        <input type="checkbox" value={codec} bind:group={codecs} />
        {name}
        {#if present?.every((other) => other !== codec)}<span class="soft small"
            >(not in this ffmpeg)</span
          >{/if}
      </label>
    {/each}
  </div>
  <Field label="Bitrates in kbit/s" hint="Whole numbers, for all channels together.">
    <input
      type="text"
      required
      pattern="[ ,;]*(\d{'{1,4}'}([ ,;]+|$))+"
      bind:value={typedBitrates}
    />
  </Field>
  <label class="choice"
    ><input type="checkbox" bind:checked={matchLoudness} /> Match each item's loudness to its reference</label
  >
  <p class="soft">This makes {count(systems, "system")} and {count(systems * excerpts, "item")}.</p>
  {#snippet actions()}
    <button class="primary" disabled={busy || systems === 0 || fault !== undefined}>Encode</button>
  {/snippet}
</Dialog>

<style>
  .codecs {
    column-gap: 1.4rem;
  }
</style>
