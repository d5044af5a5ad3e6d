<script lang="ts" module>
  /** Training goes on while the user looks at other pages. */
  let busy = $state(false);
</script>

<script lang="ts">
  import { tick } from "svelte";
  import PathPicker from "../../components/PathPicker.svelte";
  import type { Overview, TrainingOptions, TrainingPage } from "../../generated";
  import { model } from "../../lib/api";
  import { desk } from "../../lib/desk.svelte";
  import { fileName } from "../../lib/format";
  import { attempt, dismiss } from "../../lib/notices.svelte";
  import { METHOD_SETTINGS } from "../methodSettings";
  import PageFrame from "../PageFrame.svelte";
  import { lastModel, saveAs } from "./saving.svelte";
  import Sections from "./Sections.svelte";

  const { study }: { study: Overview } = $props();

  const options = $state<TrainingOptions>({
    kind: "network",
    steady: false,
    seed: 1,
    refit_fqi: false,
    force: false,
    no_screening: false,
    with_anchors: false,
  });
  let others = $state<string[]>([]);
  let addingStudies = $state(false);

  const page = $derived(desk.trained);
  const mayBeSimulated = $derived(
    others.length > 0 || study.listeners.some((one) => one.simulated),
  );

  async function train(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    dismiss();
    const { folder } = study;
    busy = true;
    await attempt(async () => {
      const trained = await model.train([folder, ...others], options);
      if (desk.study?.folder === folder) desk.trained = trained;
    });
    busy = false;
  }

  async function showRules(shown: TrainingPage, item: number): Promise<void> {
    const rules = await model.rulePlot(item);
    const sections = shown.sections.map((section) => (section.id === rules.id ? rules : section));
    desk.trained = { ...shown, sections, shown_item: item };
    await tick();
    document.getElementById(`report-${rules.id}`)?.scrollIntoView();
  }

  async function save(file: string): Promise<void> {
    await model.save(file);
    lastModel.file = file;
  }

  const advice = $derived(
    page
      ? "Save the model, and add it on another study's Results page to try it on new listeners."
      : "Train a model on your panel's grades, and learn whether it beats standard PEAQ.",
  );
</script>

<PageFrame {advice}>
  {#snippet actions()}
    {#if page}
      <select
        aria-label="Item whose rules are shown"
        value=""
        onchange={({ currentTarget }) => {
          const item = Number(currentTarget.value);
          currentTarget.value = "";
          void attempt(() => showRules(page, item));
        }}
      >
        <option value="" disabled>Show an item's rules…</option>
        {#each page.items as name, index (index)}<option value={index}>{name}</option>{/each}
      </select>
      <button
        class="primary"
        onclick={() => saveAs("Save the model", `${fileName(study.folder)} model.json`, save)}
        >Save model…</button
      >
    {/if}
  {/snippet}

  <form class="card stack" onsubmit={train}>
    {#if !page}
      <p>
        A model learns to predict your listeners' mean grades from PEAQ's eleven model output
        variables and FQI. The network is Modified PEAQ; with few items the linear model often does
        better. Both are judged, beside two straight lines, on excerpts that they were not trained
        on.
      </p>
    {/if}
    <div class="row">
      <span>Train on <strong>this study</strong></span>
      {#each others as other (other)}
        <span title={other}>
          and <strong>{fileName(other)}</strong>
          <button
            type="button"
            class="quiet"
            aria-label="Leave out {fileName(other)}"
            onclick={() => (others = others.filter((one) => one !== other))}>×</button
          >
        </span>
      {/each}
      <button type="button" class="quiet" onclick={() => (addingStudies = !addingStudies)}
        >Add other studies…</button
      >
    </div>
    {#if addingStudies}
      <PathPicker
        invitation="Drop their folders here"
        foldersOnly
        onpaths={(paths) => (others = [...new Set([...others, ...paths])])}
      />
    {/if}
    <div class="row options">
      <label class="choice"
        >Kind
        <select bind:value={options.kind}>
          <option value="network">Network</option>
          <option value="linear">Linear</option>
        </select></label
      >
      <label
        class="choice"
        title="The mean of seven networks, with inputs held to their range in training"
        ><input type="checkbox" bind:checked={options.steady} /> Steadier network</label
      >
      <label class="choice"
        ><input type="checkbox" bind:checked={options.refit_fqi} /> Refit FQI's sets</label
      >
      {#if METHOD_SETTINGS[study.method].hasAnchors}
        <label class="choice"
          ><input type="checkbox" bind:checked={options.with_anchors} /> Include anchors</label
        >
      {/if}
      {#if mayBeSimulated}
        <label class="choice"
          ><input type="checkbox" bind:checked={options.force} /> Allow simulated grades</label
        >
      {/if}
      <label class="choice"
        >Seed <input
          type="number"
          required
          min="0"
          max="4294967295"
          bind:value={options.seed}
        /></label
      >
      <span class="grow"></span>
      <button class:primary={!page} disabled={busy}>Train</button>
    </div>
  </form>

  {#if page}
    <Sections
      sections={page.sections}
      onplot={(plot) =>
        saveAs("Save the plot", `${plot}.svg`, (file) =>
          model.savePlot(plot, page.shown_item, file),
        )}
    />
  {/if}
</PageFrame>

<style>
  .options {
    column-gap: 1.3rem;
  }
  input[type="number"] {
    width: 6rem;
  }
  select {
    max-width: 13rem;
  }
</style>
