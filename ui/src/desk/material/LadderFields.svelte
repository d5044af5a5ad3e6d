<!-- Chooses ffmpeg's encoders or the user's own, and the bitrates. -->
<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import Field from "../../components/Field.svelte";
  import type { Codec } from "../../generated";
  import { own, type LadderChoice } from "./ladder.svelte";

  const { choice = $bindable() }: { choice: LadderChoice } = $props();

  const NAMES: Record<Codec, string> = {
    mp3: "MP3",
    aac: "AAC",
    vorbis: "Vorbis",
    wma: "WMA",
    opus: "Opus",
  };
  /** A command is taken letter for letter. */
  const VERBATIM = { type: "text", spellcheck: false, autocapitalize: "off" } as const;
</script>

<div class="row" role="group" aria-label="Whose encoder">
  <button type="button" aria-pressed={!own.chosen} onclick={() => (own.chosen = false)}
    >ffmpeg's encoders</button
  >
  <button type="button" aria-pressed={own.chosen} onclick={() => (own.chosen = true)}
    >Your own encoder</button
  >
</div>

{#if own.chosen}
  <Field
    label="Command"
    hint={"{input} is a WAV file, {output} the file to write, and {bitrate} is optional. No shell is used."}
  >
    <input
      {...VERBATIM}
      class="command"
      required
      placeholder={"lame -b {bitrate} {input} {output}"}
      bind:value={own.command}
    />
  </Field>
  <div class="columns">
    <Field label="Name"
      ><input type="text" required placeholder="lame" bind:value={own.name} /></Field
    >
    <Field label="Suffix of its files">
      <input {...VERBATIM} required placeholder="mp3" bind:value={own.suffix} />
    </Field>
    <Field label="Timeout in seconds">
      <input type="number" min="1" placeholder="automatic" bind:value={own.timeout} />
    </Field>
  </div>
  <Field label="Decoder, for a format of its own">
    <input
      {...VERBATIM}
      class="command"
      placeholder={"optional, writes WAV: dlc3 {input} {output}"}
      bind:value={own.decoder}
    />
  </Field>
{:else}
  <Callout kind="error" lines={choice.fault ? [choice.fault] : []} />
  <div class="row codecs" role="group" aria-label="Codecs">
    {#each Object.entries(NAMES) as [codec, name] (codec)}
      <label class="choice">
        <input type="checkbox" value={codec} bind:group={choice.codecs} />
        {name}
        {#if choice.present?.every((other) => other !== codec)}<span class="soft small"
            >(not in this ffmpeg)</span
          >{/if}
      </label>
    {/each}
  </div>
{/if}

{#if choice.takesBitrates}
  <Field label="Bitrates in kbit/s" hint="Whole numbers, for all channels together.">
    <input
      type="text"
      required
      pattern="[ ,;]*(\d{'{1,4}'}([ ,;]+|$))+"
      bind:value={choice.typedBitrates}
    />
  </Field>
{/if}

<style>
  .codecs {
    column-gap: 1.4rem;
  }
  .command {
    font-family: monospace;
  }
</style>
