<!-- The guessed grid, and each file's place in it, for correction before anything is stored. -->
<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import type { AddChoices, Grid, Layout, MaterialRow } from "../../generated";
  import { material } from "../../lib/api";
  import { count } from "../../lib/format";
  import { sentence } from "../../lib/notices.svelte";
  import NamingHints from "./NamingHints.svelte";
  import { changeMaterial } from "./outcome";
  import SpanDialog from "./SpanDialog.svelte";

  interface Props {
    layout: Layout;
    paths: string[];
    grid: Grid;
    needsReference: boolean;
    onclose: () => void;
  }
  let { layout = $bindable(), paths, grid, needsReference, onclose }: Props = $props();
  const { rows } = $derived(layout);

  const choices = $state<AddChoices>({
    match_loudness: false,
    loudness: null,
    max_delay_seconds: 2,
  });
  let cutting = $state<MaterialRow>();
  let busy = $state(false);

  /** Each has five fields, and a crowd's test has thousands. */
  const FILES_AT_ONCE = 100;
  let filesShown = $state(FILES_AT_ONCE);

  const excerpts = $derived([...new Set(rows.map((row) => row.excerpt))]);
  const systems = $derived([
    ...new Set(rows.filter((row) => row.role === "test").map((row) => row.system)),
  ]);

  /** A system of `null` is the reference. */
  const place = (excerpt: string, system: string | null): string =>
    JSON.stringify([excerpt, system]);
  const filesAt = $derived.by(() => {
    const files: Partial<Record<string, number>> = {};
    for (const { excerpt, role, system } of rows) {
      const at = place(excerpt, role === "test" ? system : null);
      files[at] = (files[at] ?? 0) + 1;
    }
    return files;
  });
  const referenced = $derived(
    new Set(grid.excerpts.filter((one) => one.reference).map((one) => one.name)),
  );

  function cell(excerpt: string, system: string | null): { text: string; faulty: boolean } {
    const files = filesAt[place(excerpt, system)] ?? 0;
    if (files > 0) return { text: files === 1 ? "✓" : count(files, "file"), faulty: files > 1 };
    if (system !== null) return { text: "–", faulty: false };
    if (referenced.has(excerpt)) return { text: "stored", faulty: false };
    return { text: needsReference ? "missing" : "none", faulty: needsReference };
  }

  const hasReferences = $derived(
    rows.some((row) => row.role === "reference") || referenced.size > 0,
  );

  const shortPath = (file: string): string => file.split(/[\\/]/).slice(-2).join("/");

  async function add(): Promise<void> {
    busy = true;
    if (
      await changeMaterial(() =>
        material.add(rows, { ...choices, max_delay_seconds: choices.max_delay_seconds || 2 }),
      )
    )
      onclose();
    busy = false;
  }
</script>

<Dialog title="Is this right?" wide {onclose}>
  <p>
    {count(rows.length, "file")}, read as {count(excerpts.length, "excerpt")} and {count(
      systems.length,
      "system",
    )}. Nothing is stored yet.
  </p>
  <Callout kind="warning" lines={layout.notes.map(sentence)} />
  <NamingHints bind:layout {paths} />

  <div class="scrolls guess">
    <table class="list" aria-label="Guessed grid">
      <thead>
        <tr>
          <th>Excerpt</th>
          <th>Reference</th>
          {#each systems as system (system)}<th>{system}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each excerpts as excerpt (excerpt)}
          <tr>
            <td>{excerpt}</td>
            {#each [null, ...systems] as system (system)}
              {@const { text, faulty } = cell(excerpt, system)}
              <td class:faulty>{text}</td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>

  <div class="row choices">
    <label class="choice"
      >Bring every {needsReference ? "excerpt" : "file"} to
      <input
        type="number"
        placeholder="e.g. -23"
        min="-60"
        max="0"
        step="any"
        bind:value={choices.loudness}
      />
      LUFS</label
    >
    {#if systems.length > 0 && hasReferences}
      <label class="choice"
        ><input type="checkbox" bind:checked={choices.match_loudness} /> Match each item's loudness to
        its reference</label
      >
      <label class="choice"
        >Longest delay
        <input
          type="number"
          required
          min="0.01"
          max="60"
          step="any"
          bind:value={choices.max_delay_seconds}
        /> s</label
      >
    {/if}
  </div>

  <table class="list files" aria-label="Files">
    <thead>
      <tr
        ><th>File</th><th>Excerpt</th><th>Is a</th><th>System</th><th>Codec</th><th>kbit/s</th><td
        ></td></tr
      >
    </thead>
    <tbody>
      {#each rows.slice(0, filesShown) as row, index (row)}
        <tr>
          <td class="path small" title={row.file}>{shortPath(row.file)}</td>
          <td><input type="text" aria-label="Excerpt" bind:value={row.excerpt} /></td>
          <td>
            <select aria-label="Role" bind:value={row.role}>
              <option value="reference">reference</option>
              <option value="test">processed</option>
            </select>
          </td>
          {#if row.role === "test"}
            <td><input type="text" aria-label="System" bind:value={row.system} /></td>
            <td><input type="text" class="short" aria-label="Codec" bind:value={row.codec} /></td>
            <td
              ><input
                type="number"
                class="short"
                aria-label="Bitrate"
                min="0"
                step="any"
                bind:value={row.bitrate_kbps}
              /></td
            >
          {:else}
            <td colspan="3">
              <button type="button" class="quiet" onclick={() => (cutting = row)}>
                {row.span
                  ? `From ${row.span.start.toFixed(1)} to ${row.span.end.toFixed(1)} s`
                  : "Choose a span…"}
              </button>
            </td>
          {/if}
          <td
            ><button type="button" class="quiet" onclick={() => rows.splice(index, 1)}
              >Leave out</button
            ></td
          >
        </tr>
      {/each}
    </tbody>
  </table>
  {#if rows.length > filesShown}
    <p class="soft">
      And {count(rows.length - filesShown, "more file")}.
      <button type="button" class="quiet" onclick={() => (filesShown *= 2)}>Show more</button>
    </p>
  {/if}

  {#snippet actions()}
    <button type="button" class="primary" disabled={busy || rows.length === 0} onclick={add}
      >Add to the study</button
    >
  {/snippet}
</Dialog>

{#if cutting}
  {@const row = cutting}
  <SpanDialog
    name={row.excerpt}
    what={{ kind: "file", file: row.file, span: null }}
    span={row.span}
    onclose={() => (cutting = undefined)}
    onspan={(span) => {
      row.span = span;
      return true;
    }}
  />
{/if}

<style>
  .guess {
    max-height: 14rem;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }
  .faulty {
    color: var(--bad);
    font-weight: 600;
  }
  table.files :is(th, td) {
    padding: 0.2rem 0.3rem;
  }
  .path {
    overflow-wrap: anywhere;
  }
  .files input {
    width: 9.5rem;
  }
  .files input.short {
    width: 5.5rem;
  }
  .choices {
    column-gap: 1.5rem;
  }
  .choices input[type="number"] {
    width: 7rem;
  }
</style>
