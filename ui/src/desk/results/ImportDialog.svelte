<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import Field from "../../components/Field.svelte";
  import PathPicker from "../../components/PathPicker.svelte";
  import type { ImportOptions, ImportSummary, ImportTally } from "../../generated";
  import { results } from "../../lib/api";
  import { desk } from "../../lib/desk.svelte";
  import { fileName } from "../../lib/format";
  import { announce, attempt, dismiss, sentence } from "../../lib/notices.svelte";

  const { onclose }: { onclose: () => void } = $props();

  let files = $state<string[]>([]);
  const options = $state<ImportOptions>({
    method: null,
    columns: null,
    listener: null,
    systems: {},
    without_audio: false,
  });
  let preview = $state<ImportSummary>();
  let busy = $state(false);

  const tallies = $derived(
    Object.entries(preview?.counts ?? {}).filter(([, tally]) => tally.new + tally.known > 0),
  );
  const samples = $derived((preview?.files ?? []).slice(0, 3));

  function describe(plural: string, tally: ImportTally): string {
    const singular = plural === "stimuli" ? "stimulus" : plural.slice(0, -1);
    const known = tally.known > 0 ? ` (${tally.known} already here)` : "";
    return `${tally.new} new ${tally.new === 1 ? singular : plural}${known}`;
  }

  async function look(): Promise<void> {
    dismiss();
    preview = undefined;
    options.listener ||= null;
    await attempt(async () => (preview = await results.previewImport(files, options)));
  }

  function choose(paths: string[]): void {
    files = paths;
    void look();
  }

  async function store(): Promise<void> {
    busy = true;
    const imported = await desk.change(async () =>
      announce("Imported.", ...(await results.import(files, options)).notes.map(sentence)),
    );
    busy = false;
    if (imported) onclose();
  }
</script>

<Dialog title="Import" wide {onclose}>
  {#if files.length === 0}
    <p>
      Tables of grades or of another metric's scores (CSV or xlsx), webMUSHRA results or
      configurations, ABC/HR result files, or an exported data set. You see what was understood
      before anything is stored.
    </p>
  {/if}
  <PathPicker
    invitation={files.length > 0 ? files.map(fileName).join(", ") : "Drop the files here"}
    onpaths={choose}
  />

  {#if files.length > 0}
    <div class="columns" onchange={look}>
      <Field label="Method of the grades">
        <select bind:value={options.method}>
          <option value={null}>As the files say</option>
          <option value="bs1116">BS.1116</option>
          <option value="mushra">MUSHRA</option>
          <option value="abx">ABX</option>
          <option value="mos">MOS</option>
        </select>
      </Field>
      <Field label="Further columns are">
        <select bind:value={options.columns}>
          <option value={null}>As the files say</option>
          <option value="listeners">Listeners</option>
          <option value="metrics">Metrics</option>
        </select>
      </Field>
      <Field label="Listener, if unnamed"><input type="text" bind:value={options.listener} /></Field
      >
      <label class="choice audio"
        ><input type="checkbox" bind:checked={options.without_audio} /> Leave out the audio</label
      >
    </div>
  {/if}

  {#if preview}
    <p>{tallies.map(([name, tally]) => describe(name, tally)).join(" · ")}</p>
    <Callout
      kind="warning"
      lines={[
        ...(preview.simulated ? ["These grades are simulated."] : []),
        ...preview.notes.map(sentence),
      ]}
    />
    {#each samples as file, index (index)}
      <p class="soft">{fileName(file.path)}: {file.description}. It begins:</p>
      <table class="list small">
        <thead
          ><tr><th>Excerpt</th><th>System</th><th>Listener or metric</th><th>Value</th></tr></thead
        >
        <tbody>
          {#each file.sample as row, line (line)}
            <tr
              ><td>{row.excerpt}</td><td>{row.system}</td><td>{row.listener ?? row.metric}</td><td
                >{row.value}</td
              ></tr
            >
          {/each}
        </tbody>
      </table>
    {/each}
  {/if}

  {#snippet actions()}
    <button type="button" class="primary" disabled={busy || !preview} onclick={store}>Import</button
    >
  {/snippet}
</Dialog>

<style>
  .audio {
    align-self: end;
    height: 2.5rem;
  }
</style>
