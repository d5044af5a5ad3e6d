<!-- Lets the experimenter hear a file, an excerpt or an item. -->
<script lang="ts">
  import { onMount } from "svelte";
  import type { Audition, Waveform } from "../generated";
  import { player } from "../lib/api";
  import { attempt } from "../lib/notices.svelte";
  import type { Transport } from "../lib/transport.svelte";
  import TransportBar from "./TransportBar.svelte";

  interface Props {
    what: Audition;
    transport: Transport;
    /** A button for each stimulus, where there are several. */
    labels?: string[];
    onloaded?: () => void;
    /** The file is longer than a stimulus may be, so the player does not hold it. */
    ontoolong?: (waveform: Waveform) => void;
  }
  const { what, transport, labels = [], onloaded, ontoolong }: Props = $props();

  let peaks = $state<number[]>([]);

  onMount(() => {
    void attempt(async () => {
      const { waveform, too_long } = await player.audition(what);
      peaks = waveform.peaks;
      if (too_long) ontoolong?.(waveform);
      else onloaded?.();
    });
    return () => void attempt(player.endAudition);
  });
</script>

<TransportBar {transport} {peaks} />
{#if labels.length > 0}
  <div class="row">
    {#each labels as label, index (index)}
      <button
        type="button"
        aria-pressed={transport.selected === index}
        onclick={() => transport.play(index)}>Play {label}</button
      >
    {/each}
  </div>
{/if}
