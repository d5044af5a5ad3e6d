<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import PathPicker from "../../components/PathPicker.svelte";
  import type * as T from "../../generated";
  import { results } from "../../lib/api";
  import { desk } from "../../lib/desk.svelte";
  import { fileName } from "../../lib/format";
  import { announce, dismiss, sentence } from "../../lib/notices.svelte";
  import ImportChoices from "./ImportChoices.svelte";
  import { assign, noChoices, withoutFlags } from "./importing";
  import ImportSheet from "./ImportSheet.svelte";

  const { onclose }: { onclose: () => void } = $props();

  let files = $state<string[]>([]);
  let options = $state(noChoices());
  let sheet = $state<T.ImportSheet | null>(null);
  let sheetNames = $state<string[]>([]);
  let preview = $state<T.ImportSummary>();
  let refusal = $state<string>();
  let showsAllNotes = $state(false);
  let busy = $state(false);
  let looks = 0;

  const tallies = $derived(
    Object.entries(preview?.counts ?? {}).filter(([, tally]) => tally.new + tally.known > 0),
  );
  const first = $derived(preview?.files[0]);
  const notes = $derived((showsAllNotes ? preview?.notes : preview?.brief_notes) ?? []);

  function describe(plural: string, tally: T.ImportTally): string {
    const singular = plural === "stimuli" ? "stimulus" : plural.slice(0, -1);
    const known = tally.known > 0 ? ` (${tally.known} already here)` : "";
    return `${tally.new} new ${tally.new === 1 ? singular : plural}${known}`;
  }

  function worded(note: unknown): string {
    const shortened = (text: string, file: string): string => text.replaceAll(file, fileName(file));
    return sentence(withoutFlags(files.reduce(shortened, sentence(note))));
  }

  async function look(): Promise<void> {
    const own = ++looks;
    dismiss();
    busy = true;
    const [top, summary] = await Promise.allSettled([
      results.importSheet(files, options),
      results.previewImport(files, options),
    ]);
    if (own !== looks) return;
    sheet = top.status === "fulfilled" ? top.value : null;
    // A sheet that cannot be read must not take the way to the others with it.
    if (sheetNames.length === 0) sheetNames = sheet?.names ?? [];
    preview = summary.status === "fulfilled" ? summary.value : undefined;
    refusal = summary.status === "rejected" ? worded(summary.reason) : undefined;
    busy = false;
  }

  function choose(paths: string[]): void {
    [files, options, sheet, sheetNames] = [paths, noChoices(), null, []];
    void look();
  }

  function turnTo(name: string): void {
    options = { ...noChoices(), sheet: name };
    void look();
  }

  function giveRole(column: T.ImportSheetColumn, role: string): void {
    assign(options, column, role);
    void look();
  }

  async function store(): Promise<void> {
    busy = true;
    const imported = await desk.change(async () =>
      announce("Imported.", ...(await results.import(files, options)).brief_notes.map(worded)),
    );
    busy = false;
    if (imported) onclose();
  }
</script>

<Dialog title="Import" wide {onclose}>
  {#if files.length === 0}
    <p>
      Tables of grades or of another metric's scores (CSV or xlsx), an exported data set, or the
      files of webMUSHRA, pymushra, BeaqleJS, ABC/HR, Netflix's listening-test-app or the Web Audio
      Evaluation Tool. You see what was understood before anything is stored.
    </p>
    <PathPicker invitation="Drop the files here" onpaths={choose} />
  {:else}
    <div class="row">
      <p class="grow">
        <strong>{files.slice(0, 3).map(fileName).join(", ")}</strong>
        {#if files.length > 3}and {files.length - 3} more{/if}
        {#if first}<span class="soft">· {first.description}</span>{/if}
      </p>
      {#if sheetNames.length > 1}
        <label class="row">
          Sheet
          <select
            aria-label="Sheet"
            value={options.sheet ?? sheet?.name ?? ""}
            onchange={(event) => turnTo(event.currentTarget.value)}
          >
            <option value="" disabled>Choose one</option>
            {#each sheetNames as name (name)}<option value={name}>{name}</option>{/each}
          </select>
        </label>
      {/if}
      <button type="button" class="quiet" onclick={() => (files = [])}>Other files…</button>
    </div>
    {#if sheet}<ImportSheet {sheet} onrole={giveRole} />{/if}
    {#key options.sheet}<ImportChoices bind:options {sheet} onchange={look} />{/key}
    <Callout kind="error" lines={refusal ? [refusal] : []} />

    {#if preview}
      <p>
        <strong>{tallies.map(([name, tally]) => describe(name, tally)).join(" · ")}</strong>
        {#if preview.scale}· graded from {preview.scale.low} to {preview.scale.high}{/if}
      </p>
      <Callout
        kind="warning"
        lines={[
          ...(preview.simulated ? ["These grades are simulated."] : []),
          ...notes.map(worded),
        ]}
      >
        {#if notes.length < preview.notes.length}
          <button type="button" class="quiet" onclick={() => (showsAllNotes = true)}>
            Show all {preview.notes.length}
          </button>
        {/if}
      </Callout>
      <details open={!sheet}>
        <summary>The first values, as they were understood</summary>
        <table class="list small">
          <thead>
            <tr><th>Excerpt</th><th>System</th><th>Listener or metric</th><th>Value</th></tr>
          </thead>
          <tbody>
            {#each preview.files.slice(0, 3).flatMap((file) => file.sample) as row, line (line)}
              <tr>
                <td>{row.excerpt}</td>
                <td>{row.system}</td>
                <td>{row.listener ?? row.metric}</td>
                <td>{row.value}</td>
              </tr>
            {/each}
          </tbody>
        </table>
      </details>
    {/if}
  {/if}

  {#snippet actions()}
    <button
      type="button"
      class="primary"
      disabled={busy || !preview || files.length === 0}
      onclick={store}>Import</button
    >
  {/snippet}
</Dialog>

<style>
  summary {
    width: fit-content;
    cursor: pointer;
  }
</style>
