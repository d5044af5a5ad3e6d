<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import PathPicker from "../../components/PathPicker.svelte";
  import type { Merged } from "../../generated";
  import { panel } from "../../lib/api";
  import { desk } from "../../lib/desk.svelte";
  import { count, fileName } from "../../lib/format";

  const { onclose }: { onclose: () => void } = $props();

  let merged = $state<Merged[]>([]);

  async function merge(folders: string[], keepBoth: boolean): Promise<void> {
    await desk.change(async () => (merged = await panel.merge(folders, keepBoth)));
  }
</script>

<Dialog title="Merge other booths" {onclose}>
  <p>
    This brings in the grades from other copies of this study. It only adds, so you can repeat it,
    in any order.
  </p>
  <PathPicker
    invitation="Drop the copies' folders here"
    foldersOnly
    onpaths={(folders) => merge(folders, false)}
  />
  {#each merged as { from, trials_added, listeners_added, clashes, notes }, index (index)}
    <Callout
      kind="done"
      lines={[
        `${fileName(from)}: added ${count(trials_added, "trial")} and ${count(listeners_added, "listener")}.`,
        ...notes,
      ]}
    />
    {#if clashes.length > 0}
      <Callout
        kind="warning"
        lines={[
          `Two booths used ${clashes.join(", ")}. The grades from ${fileName(from)} under these codes were left out, and nothing was overwritten.`,
        ]}
      >
        <button type="button" onclick={() => merge([from], true)}>They are different people</button>
      </Callout>
    {/if}
  {/each}
</Dialog>
