<!-- The stored material: a row for each system and a column for each excerpt, with each item's check. -->
<script lang="ts">
  import Confirm, { type Question } from "../../components/Confirm.svelte";
  import type { Excerpt, Grid, Item, Stimulus, System } from "../../generated";
  import { material } from "../../lib/api";
  import { signed } from "../../lib/format";
  import CheckDialog from "./CheckDialog.svelte";
  import { changeMaterial } from "./outcome";
  import SpanDialog from "./SpanDialog.svelte";

  const { grid }: { grid: Grid } = $props();

  /** Beyond this a grid is mostly empty cells, as when every excerpt has a system of its own. */
  const MOST_CELLS = 3000;
  /** In pixels: the least for an excerpt, and what the systems' names and buttons take. */
  const [COLUMN, MARGINS] = [100, 220];

  let opened = $state<Item>();
  let cutting = $state<Excerpt>();
  let question = $state<Question>();
  let firstColumn = $state(0);
  let room = $state(0);

  const cells = $derived(
    new Map(grid.items.map((item) => [`${item.excerpt} ${item.system}`, item])),
  );
  const width = $derived.by(() => {
    const affordable = Math.max(5, MOST_CELLS / Math.max(1, grid.systems.length));
    return Math.max(1, Math.floor(Math.min(affordable, (room - MARGINS) / COLUMN)));
  });
  // The window may have grown, or excerpts have been removed.
  $effect(() => {
    if (grid.excerpts.length <= Math.max(width, firstColumn)) firstColumn = 0;
  });
  const columns = $derived([...grid.excerpts.entries()].slice(firstColumn, firstColumn + width));
  const gradedSystems = $derived(
    new Set(grid.items.filter((item) => item.graded).map((item) => item.system)),
  );

  const isRemovable = (system: System, row: number): boolean =>
    system.kind === "tested" && !gradedSystems.has(row);

  const audible = $derived(
    new Set(grid.items.filter((item) => item.stimulus).map((item) => item.excerpt)),
  );

  function describe({ reference }: Excerpt, column: number): string {
    if (!reference) return audible.has(column) ? "no reference" : "no audio";
    const { sample_rate, channels } = reference;
    const layout = ["mono", "stereo"][channels - 1] ?? `${channels} channels`;
    return `${length(reference)}, ${sample_rate / 1000} kHz, ${layout}`;
  }

  const length = ({ frames, sample_rate }: Stimulus): string =>
    `${(frames / sample_rate).toFixed(1)} s`;

  function askToRemove({ name }: Excerpt | System, onconfirm: () => Promise<void>): void {
    const text = "Its items leave the study too. Your own files are not touched.";
    question = { title: `Remove ${name}?`, text, action: "Remove", onconfirm };
  }
</script>

<div class="card scrolls" bind:offsetWidth={room}>
  <table class="list">
    <thead>
      <tr>
        <td class="first"></td>
        {#each columns as [column, excerpt] (excerpt.id)}
          <th scope="col">
            <span class="name">{excerpt.name}</span><br />{describe(excerpt, column)}
            {#if excerpt.gain_db !== 0}<br />gain {signed(excerpt.gain_db, 1)} dB{/if}
            <div class="tools">
              {#if excerpt.reference}
                <button
                  class="quiet"
                  aria-label="Span of {excerpt.name}"
                  onclick={() => (cutting = excerpt)}>{excerpt.graded ? "Play" : "Span…"}</button
                >
              {/if}
              {#if !excerpt.graded}
                <button
                  class="quiet"
                  aria-label="Remove {excerpt.name}"
                  onclick={() => askToRemove(excerpt, () => material.removeExcerpt(excerpt.id))}
                  >Remove</button
                >
              {/if}
            </div>
          </th>
        {/each}
        <td class="last" style:width={grid.systems.some(isRemovable) ? "5rem" : "0"}></td>
      </tr>
    </thead>
    <tbody>
      {#each grid.systems as system, row (system.id)}
        {#if system.kind !== "hidden_reference"}
          <tr>
            <th scope="row" class="name"
              >{system.name}{#if system.kind === "known"}<div class="soft small known">
                  known answer
                </div>{/if}</th
            >
            {#each columns as [column, excerpt] (excerpt.id)}
              {@const item = cells.get(`${column} ${row}`)}
              {@const loudness = item?.preparation?.loudness_difference_lu}
              <td>
                {#if item?.stimulus}
                  <button
                    class="quiet cell"
                    aria-label="{system.name} of {excerpt.name}"
                    onclick={() => (opened = item)}
                  >
                    {#if item.warnings.length}
                      <span class="warned">▲ Warning</span>
                    {:else}
                      <span class="passed">✓</span>
                      <span class="soft"
                        >{typeof loudness === "number"
                          ? `${signed(loudness, 1)} LU`
                          : length(item.stimulus)}</span
                      >
                    {/if}
                  </button>
                {:else}
                  <span class="soft">{item ? "no audio" : "–"}</span>
                {/if}
              </td>
            {/each}
            <td class="last">
              {#if isRemovable(system, row)}
                <button
                  class="quiet small"
                  aria-label="Remove {system.name}"
                  onclick={() => askToRemove(system, () => material.removeSystem(system.id))}
                  >Remove</button
                >
              {/if}
            </td>
          </tr>
        {/if}
      {/each}
    </tbody>
  </table>
</div>
{#if grid.excerpts.length > width}
  <div class="row end">
    <span class="soft"
      >Excerpts {firstColumn + 1} to {firstColumn + columns.length} of {grid.excerpts.length}</span
    >
    <button
      disabled={firstColumn === 0}
      onclick={() => (firstColumn = Math.max(0, firstColumn - width))}>Previous</button
    >
    <button
      disabled={firstColumn + width >= grid.excerpts.length}
      onclick={() => (firstColumn += width)}>Next</button
    >
  </div>
{/if}

{#if opened}
  <CheckDialog item={opened} {grid} onclose={() => (opened = undefined)} />
{:else if cutting}
  {@const { id, name, graded } = cutting}
  <SpanDialog
    {name}
    what={{ kind: "excerpt", id }}
    span={null}
    onclose={() => (cutting = undefined)}
    onspan={graded ? undefined : (span) => changeMaterial(() => material.setSpan(id, span))}
    note="All its items are cut alike. To get back what is cut away, add the files again."
  />
{:else if question}
  <Confirm {question} onclose={() => (question = undefined)} />
{/if}

<style>
  .card {
    max-height: 62vh;
    padding: 0 0.6rem 0.2rem 0;
  }
  table {
    table-layout: fixed;
  }
  th {
    overflow-wrap: anywhere;
  }
  .first {
    width: 9rem;
  }
  table.list thead th {
    position: sticky;
    top: 0;
    padding: 0.8rem 0.2rem 0.4rem 0.6rem;
    vertical-align: top;
    background: var(--surface);
  }
  table.list tbody th {
    padding-left: 1.2rem;
  }
  table.list td {
    padding-block: 0.2rem;
    white-space: nowrap;
  }
  .name {
    color: var(--ink);
    font-size: 0.95rem;
    font-weight: 600;
  }
  .known {
    font-weight: 400;
  }
  .tools,
  .cell {
    margin-left: -0.45rem;
  }
  table.list .last {
    padding-inline: 0;
    text-align: right;
  }
  .passed {
    color: var(--good);
  }
  .warned {
    color: var(--warn);
  }
</style>
