<script lang="ts">
  import PathPicker from "../../components/PathPicker.svelte";
  import type { Layout, Overview } from "../../generated";
  import { material } from "../../lib/api";
  import { attempt } from "../../lib/notices.svelte";
  import PageFrame from "../PageFrame.svelte";
  import ImportDialog from "../results/ImportDialog.svelte";
  import EncodeDialog from "./EncodeDialog.svelte";
  import FindDialog from "./FindDialog.svelte";
  import ItemGrid from "./ItemGrid.svelte";
  import LayoutDialog from "./LayoutDialog.svelte";
  import { changeMaterial } from "./outcome";

  const { study }: { study: Overview } = $props();
  const { grid } = $derived(study);

  let layout = $state<Layout>();
  let dropped = $state<string[]>([]);
  let dialog = $state<"encode" | "find" | "import">();

  const withAudio = $derived(grid.excerpts.filter((excerpt) => excerpt.reference));
  const hasItems = $derived(
    grid.items.some((item) => grid.systems[item.system]?.kind === "tested"),
  );

  const advice = $derived.by(() => {
    if (grid.excerpts.length === 0) return "Start with the recordings that listeners will hear.";
    if (!hasItems) return "Next, encode the excerpts, or add processed files of your own.";
    return "Open any item to hear it and to read its check.";
  });

  function guess(paths: string[]): void {
    if (dialog || layout) return;
    dropped = paths;
    const hints = { reference: null, pattern: null };
    void attempt(async () => (layout = await material.guessLayout(paths, hints)));
  }
</script>

<PageFrame {advice} next={hasItems ? "Design" : undefined}>
  {#snippet actions()}
    {#if hasItems && withAudio.some((excerpt) => !excerpt.graded)}
      <button
        onclick={() =>
          changeMaterial(() => material.matchLoudness(withAudio.map((excerpt) => excerpt.id)))}
        >Match loudness</button
      >
    {/if}
    <button onclick={() => (dialog = "find")}>Find passages…</button>
    {#if withAudio.length > 0}
      <button class:primary={!hasItems} onclick={() => (dialog = "encode")}>Encode…</button>
    {/if}
  {/snippet}

  {#if grid.excerpts.length > 0}<ItemGrid {grid} />{/if}
  <PathPicker invitation="Drop audio files or folders here" onpaths={guess} />

  {#if grid.excerpts.length === 0}
    <section class="card stack">
      <h2>What you can drop</h2>
      <p>
        Just the references, to encode them here. Or references with processed files, laid out in
        any of these ways:
      </p>
      <div class="columns">
        <p>A folder for each excerpt<br /><code>harp/reference.wav<br />harp/mp3_128.wav</code></p>
        <p>A folder for each system<br /><code>reference/harp.wav<br />mp3_128/harp.wav</code></p>
        <p>All in one folder<br /><code>harp.wav<br />harp_mp3_128.wav</code></p>
      </div>
      {#if !study.needs_reference}
        <p>
          A {study.method === "mos" ? "MOS" : "preference"} test needs no reference, so you can leave
          those files out. The items may then differ in length and timing.
        </p>
      {/if}
      <p class="soft">You can correct the guess before anything is stored.</p>
    </section>
    <p class="soft">
      Have grades already, or a webMUSHRA configuration?
      <button class="quiet" onclick={() => (dialog = "import")}>Import…</button>
    </p>
  {/if}
</PageFrame>

{#if layout}
  <LayoutDialog
    bind:layout
    paths={dropped}
    {grid}
    needsReference={study.needs_reference}
    onclose={() => (layout = undefined)}
  />
{:else if dialog === "encode"}
  <EncodeDialog excerpts={withAudio.length} onclose={() => (dialog = undefined)} />
{:else if dialog === "find"}
  <FindDialog onclose={() => (dialog = undefined)} />
{:else if dialog === "import"}
  <ImportDialog onclose={() => (dialog = undefined)} />
{/if}

<style>
  code {
    color: var(--ink-soft);
    font-size: 0.92rem;
  }
</style>
