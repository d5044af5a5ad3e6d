<!-- What was found, and done, when an item was prepared. -->
<script lang="ts">
  import Audition from "../../components/Audition.svelte";
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import type { Grid, Item, Preparation } from "../../generated";
  import { player } from "../../lib/api";
  import { count, signed } from "../../lib/format";
  import { sentence } from "../../lib/notices.svelte";
  import { Transport } from "../../lib/transport.svelte";

  const { item, grid, onclose }: { item: Item; grid: Grid; onclose: () => void } = $props();

  const transport = new Transport(player);
  const system = $derived(grid.systems[item.system]?.name ?? "");

  function findings(check: Preparation): [string, string | null][] {
    const { encoding, loudness_difference_lu: loudness } = check;
    const kbps = encoding?.bitrate_kbps ?? null;
    /** An item that was stored whole has not been compared with a reference. */
    const compared = (found: string): string | null => (check.unaligned ? null : found);
    return [
      ["File", check.source],
      ["Stored", check.unaligned ? "whole, and not aligned" : null],
      ["Encoder", encoding && (encoding.command ?? `${encoding.encoder}, ${encoding.version}`)],
      ["Decoder", encoding?.decoder ?? null],
      ["Bitrate reached", kbps === null ? null : `${kbps.toFixed(1)} kbit/s`],
      ["Delay removed", compared(`${signed(check.delay_samples, 0)} samples`)],
      [
        "Loudness difference",
        loudness === null ? compared("cannot be measured") : `${signed(loudness, 2)} LU`,
      ],
      ["Gain applied", check.gain_db === 0 ? "none" : `${signed(check.gain_db, 2)} dB`],
      ["Clipping", check.clipped_samples === 0 ? "none" : count(check.clipped_samples, "sample")],
      ["Drift", compared(check.drifts ? "yes" : "none")],
      ["Cut", check.cut_seconds === 0 ? compared("nothing") : `${check.cut_seconds.toFixed(3)} s`],
      ["Identical to the reference", compared(check.identical ? "yes" : "no")],
    ];
  }
</script>

<Dialog title="{grid.excerpts[item.excerpt]?.name} through {system}" wide {onclose}>
  <Callout kind="warning" lines={item.warnings.map(sentence)} />
  <Audition what={{ kind: "item", id: item.id }} {transport} labels={["the reference", system]} />
  {#if item.preparation}
    <table class="list">
      <tbody>
        {#each findings(item.preparation).filter(([, value]) => value) as [name, value] (name)}
          <tr><td class="soft">{name}</td><td>{value}</td></tr>
        {/each}
      </tbody>
    </table>
  {/if}
</Dialog>
