<!-- Chooses the span of an excerpt. The span is the player's loop, so it can be heard at once. -->
<script lang="ts">
  import Audition from "../../components/Audition.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import type { Audition as What, Span, Waveform } from "../../generated";
  import { player } from "../../lib/api";
  import { Transport } from "../../lib/transport.svelte";
  import LongRecording from "./LongRecording.svelte";

  interface Props {
    name: string;
    what: What;
    span: Span | null;
    note?: string;
    onclose: () => void;
    /** Tells whether the span was taken. Without it the excerpt can only be heard. */
    onspan?: (span: Span) => boolean | Promise<boolean>;
  }
  const { name, what, span, note = "", onclose, onspan }: Props = $props();

  const USUAL_SECONDS = 20;

  const transport = new Transport(player);
  /** Set for a file that is too long for the player, and so cannot have its span as the loop. */
  let long = $state<{ whole: Waveform; span: Span }>();
  const chosen = $derived(long?.span ?? transport.loop ?? { start: 0, end: transport.duration });
  let busy = $state(false);

  function choose(span: Span): void {
    if (long) long.span = span;
    else transport.setLoop(span);
  }

  function setEnd(end: keyof Span, seconds: number): void {
    if (Number.isFinite(seconds)) choose({ ...chosen, [end]: seconds });
  }

  async function take(): Promise<void> {
    busy = true;
    if (await onspan?.(chosen)) onclose();
    busy = false;
  }
</script>

{#snippet actions()}
  <button type="button" class="primary" disabled={busy || chosen.end <= chosen.start} onclick={take}
    >Use this span</button
  >
{/snippet}

<Dialog title={onspan ? `Span of ${name}` : name} wide {onclose} actions={onspan && actions}>
  {#if onspan}<p>
      Drag across the waveform to mark the part that listeners will hear. 10 to 25 seconds is usual. {note}
    </p>{/if}
  {#if long && what.kind === "file"}
    <LongRecording
      file={what.file}
      whole={long.whole}
      span={long.span}
      {transport}
      onspan={choose}
    />
  {:else}
    <Audition
      {what}
      {transport}
      onloaded={() => transport.setLoop(span)}
      ontoolong={(whole) => (long = { whole, span: span ?? { start: 0, end: USUAL_SECONDS } })}
    />
  {/if}
  {#if onspan}
    <div class="row">
      {#each [["From", "start"], ["to", "end"]] as const as [label, end] (end)}
        <label class="choice">
          {label}
          <input
            type="number"
            min="0"
            step="any"
            value={chosen[end].toFixed(2)}
            onchange={(event) => setEnd(end, event.currentTarget.valueAsNumber)}
          /> s
        </label>
      {/each}
      <span class="grow"></span>
      <span class="soft">{(chosen.end - chosen.start).toFixed(1)} s long</span>
    </div>
  {/if}
</Dialog>

<style>
  input {
    width: 6.5rem;
  }
</style>
