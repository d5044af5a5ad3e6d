<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import type { ItemDetail, Overview, ReportChoices, HtmlSection } from "../../generated";
  import { results, shell } from "../../lib/api";
  import { fileName } from "../../lib/format";
  import { attempt, sentence } from "../../lib/notices.svelte";
  import { METHOD_SETTINGS } from "../methodSettings";
  import PageFrame from "../PageFrame.svelte";
  import ImportDialog from "./ImportDialog.svelte";
  import ItemDialog from "./ItemDialog.svelte";
  import { lastModel, saveAs } from "./saving.svelte";
  import Sections from "./Sections.svelte";

  const { study }: { study: Overview } = $props();

  const choices = $state<Omit<ReportChoices, "model">>({
    advanced: false,
    screening: true,
    group: null,
    with_anchors: false,
    margin: null,
    baseline: null,
  });
  let sections = $state.raw<HtmlSection[]>();
  let failure = $state<string>();
  let opened = $state.raw<ItemDetail>();
  let importing = $state(false);
  let tries = $state(0);

  const hasItems = $derived(study.grid.items.length > 0);
  const groups = $derived(
    [...new Set(study.listeners.map((one) => one.profile.group))].filter(Boolean).sort(),
  );
  const codecs = $derived(
    [
      ...new Set(study.grid.systems.filter((one) => one.kind === "tested").map((one) => one.codec)),
    ].sort(),
  );

  $effect(() => {
    void tries;
    if (study.grid.items.length === 0) return;
    let current = true;
    sections = failure = undefined;
    results.report({ ...choices, model: lastModel.file }).then(
      (made) => current && (sections = made),
      (error) =>
        current &&
        (failure =
          error === "cancelled"
            ? "Scoring was stopped. What it had done is kept."
            : sentence(error)),
    );
    return () => (current = false);
  });

  async function chooseModel(): Promise<void> {
    lastModel.file =
      (await shell.choosePaths("Choose a trained model", { kind: "files" }))[0] ?? null;
  }

  const advice = $derived(
    study.has_grades
      ? "Open a point or a row to see its grades and to hear it."
      : hasItems
        ? "No grades yet, so these are predictions. Run a panel, or import grades."
        : "No grades yet. Run a panel, or import grades.",
  );
</script>

<PageFrame {advice} next={study.has_grades ? undefined : "Panel"}>
  {#snippet actions()}
    <button onclick={() => (importing = true)}>Import…</button>
    {#if study.has_grades}
      <button
        disabled={!sections}
        onclick={() =>
          saveAs("Name a new folder for the data set", `${fileName(study.folder)} data`, (folder) =>
            results.export(folder, { ...choices, model: null }),
          )}>Export data…</button
      >
    {/if}
    {#if hasItems}
      <button
        class:primary={study.has_grades}
        disabled={!sections}
        onclick={() =>
          saveAs("Save the report", `${fileName(study.folder)} report.html`, results.saveReport)}
        >Save report…</button
      >
    {/if}
  {/snippet}

  {#if hasItems}
    <div class="row choices">
      <label class="choice"
        ><input type="checkbox" bind:checked={choices.screening} /> Screen listeners</label
      >
      <label class="choice"
        ><input type="checkbox" bind:checked={choices.advanced} /> PEAQ Advanced</label
      >
      {#if METHOD_SETTINGS[study.method].hasAnchors}
        <label class="choice"
          ><input type="checkbox" bind:checked={choices.with_anchors} /> Validate on anchors too</label
        >
      {/if}
      {#if groups.length > 0}
        <select aria-label="Group" bind:value={choices.group}>
          <option value={null}>All listeners</option>
          {#each groups as group (group)}<option value={group}>Group {group}</option>{/each}
        </select>
      {/if}
      {#if codecs.length > 1}
        <select aria-label="Baseline" bind:value={choices.baseline}>
          <option value={null}>No baseline</option>
          {#each codecs as codec (codec)}<option value={codec}>Against {codec}</option>{/each}
        </select>
      {/if}
      {#if study.has_grades}
        <label
          class="choice"
          title="How far below the reference a system may lie and be good enough"
          >Margin <input
            type="number"
            min="0"
            step="any"
            placeholder="none"
            onchange={({ currentTarget }) =>
              (choices.margin = currentTarget.value ? currentTarget.valueAsNumber : null)}
          /></label
        >
      {/if}
      {#if lastModel.file}
        <span
          >Model {fileName(lastModel.file)}
          <button class="quiet" onclick={() => (lastModel.file = null)}>Remove</button></span
        >
      {:else}
        <button class="quiet" onclick={() => attempt(chooseModel)}>Add a trained model…</button>
      {/if}
      <span class="grow"></span>
      {#if sections}
        <select
          aria-label="Go to a section"
          value=""
          onchange={({ currentTarget }) => {
            document.getElementById(`report-${currentTarget.value}`)?.scrollIntoView();
            currentTarget.value = "";
          }}
        >
          <option value="">Go to…</option>
          {#each sections as { id, title } (id)}<option value={id}>{title}</option>{/each}
        </select>
      {/if}
    </div>
  {/if}

  {#if failure}
    <Callout kind="warning" lines={[failure]}
      ><button onclick={() => tries++}>Try again</button></Callout
    >
  {:else if sections}
    <Sections
      {sections}
      onitem={(item) => attempt(async () => (opened = await results.itemDetail(item)))}
      onplot={(plot) =>
        saveAs("Save the plot", `${plot}.svg`, (file) => results.savePlot(plot, file))}
    />
  {:else}
    <p class="card soft">
      {hasItems
        ? "Scoring the audio and analysing the grades…"
        : "The report appears here once the study has material or grades."}
    </p>
  {/if}
</PageFrame>

{#if opened}
  <ItemDialog item={opened} onclose={() => (opened = undefined)} />
{:else if importing}
  <ImportDialog onclose={() => (importing = false)} />
{/if}

<style>
  .choices {
    min-height: 2.5rem;
    column-gap: 1.3rem;
  }
  input[type="number"] {
    width: 5.5rem;
  }
  select {
    max-width: 12rem;
  }
</style>
