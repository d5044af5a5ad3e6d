<script lang="ts">
  import Dialog from "../../components/Dialog.svelte";
  import { material } from "../../lib/api";
  import { count } from "../../lib/format";
  import { LadderChoice } from "./ladder.svelte";
  import LadderFields from "./LadderFields.svelte";
  import { changeMaterial } from "./outcome";

  const { excerpts, onclose }: { excerpts: number; onclose: () => void } = $props();

  let choice = $state(new LadderChoice(["mp3", "aac"], "64, 96, 128"));
  let matchLoudness = $state(false);
  let busy = $state(false);

  const { systems } = $derived(choice);

  async function encode(): Promise<void> {
    busy = true;
    if (await changeMaterial(() => material.encode(choice.ladder, matchLoudness))) onclose();
    busy = false;
  }
</script>

<Dialog title="Encode the excerpts" {onclose} onsubmit={encode}>
  <LadderFields bind:choice />
  <label class="choice"
    ><input type="checkbox" bind:checked={matchLoudness} /> Match each item's loudness to its reference</label
  >
  <p class="soft">This makes {count(systems, "system")} and {count(systems * excerpts, "item")}.</p>
  {#snippet actions()}
    <button class="primary" disabled={busy || systems === 0}>Encode</button>
  {/snippet}
</Dialog>
