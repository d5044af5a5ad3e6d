<!-- Searches long recordings for the passages that come out worst, and adds those as excerpts. -->
<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import Field from "../../components/Field.svelte";
  import PathPicker from "../../components/PathPicker.svelte";
  import type { Findings, Passage } from "../../generated";
  import { material, work } from "../../lib/api";
  import { clock, count, decimal, fileName } from "../../lib/format";
  import { attempt, dismiss, sentence } from "../../lib/notices.svelte";
  import { LadderChoice } from "./ladder.svelte";
  import LadderFields from "./LadderFields.svelte";
  import { changeMaterial } from "./outcome";
  import SpanDialog from "./SpanDialog.svelte";

  const { onclose }: { onclose: () => void } = $props();

  let recordings = $state<string[]>([]);
  let choice = $state(new LadderChoice(["mp3"], "96"));
  let seconds = $state(12);
  let top = $state(8);
  let busy = $state(false);

  let found = $state.raw<Findings>();
  let wanted = $state<boolean[]>([]);
  let heard = $state.raw<Passage>();
  const chosen = $derived(found?.passages.filter((_, index) => wanted[index]) ?? []);

  function take(paths: string[]): void {
    recordings.push(...paths.filter((path) => !recordings.includes(path)));
  }

  async function search(): Promise<void> {
    busy = true;
    dismiss();
    await attempt(async () => {
      found = await material.findPassages({ recordings, ladder: choice.ladder, seconds, top });
      wanted = found.passages.map(() => true);
    });
    busy = false;
  }

  async function add(): Promise<void> {
    busy = true;
    if (await changeMaterial(() => material.addPassages(chosen))) onclose();
    busy = false;
  }

  /** Nobody would see what a search finds once this is closed. */
  function close(): void {
    if (busy) void attempt(work.cancel);
    onclose();
  }

  function where({ span }: Passage): string {
    return `${clock(Math.floor(span.start))} to ${clock(Math.floor(span.end))}`;
  }
</script>

<Dialog title="Find the critical passages" wide onclose={close} onsubmit={found ? add : search}>
  {#if found}
    <Callout kind="error" lines={found.refusals.map(sentence)} />
    {#if found.passages.length === 0}
      <p>No passage was found. Go back to choose other recordings or another encoder.</p>
    {:else}
      <p>The worst come first. This is PEAQ's prediction, so listen before you choose.</p>
      <table class="list" aria-label="Passages">
        <thead>
          <tr
            ><th>Recording</th><th>Passage</th><th>Worst through</th><th>ODG</th><th>2f</th><td
            ></td></tr
          >
        </thead>
        <tbody>
          {#each found.passages as passage, index (passage)}
            <tr>
              <td class="name" title={passage.file}>
                <label class="choice"
                  ><input type="checkbox" bind:checked={wanted[index]} />
                  {fileName(passage.file)}</label
                >
              </td>
              <td>{where(passage)}</td>
              <td class="name">{passage.system}</td>
              <td>{passage.odg === null ? "–" : decimal(passage.odg, 2)}</td>
              <td>{passage.two_f === null ? "–" : decimal(passage.two_f, 1)}</td>
              <td
                ><button type="button" class="quiet" onclick={() => (heard = passage)}
                  >Listen</button
                ></td
              >
            </tr>
          {/each}
        </tbody>
      </table>
    {/if}
    <Callout kind="warning" lines={found.warnings.map(sentence)} />
  {:else}
    <p>Each recording is coded whole, and the passages that come out worst can become excerpts.</p>
    <div class="columns sides">
      <div class="stack">
        <PathPicker invitation="Drop long recordings or folders here" onpaths={take} />
        {#if recordings.length > 0}
          <table class="list" aria-label="Recordings">
            <tbody>
              {#each recordings as path, index (path)}
                <tr>
                  <td class="name" title={path}>{fileName(path)}</td>
                  <td class="last">
                    <button type="button" class="quiet" onclick={() => recordings.splice(index, 1)}
                      >Leave out</button
                    >
                  </td>
                </tr>
              {/each}
            </tbody>
          </table>
        {/if}
        <div class="columns">
          <Field label="Length in seconds">
            <input type="number" required min="1" max="599" step="any" bind:value={seconds} />
          </Field>
          <Field label="How many passages">
            <input type="number" required min="1" max="1000" bind:value={top} />
          </Field>
        </div>
      </div>
      <div class="stack"><LadderFields bind:choice /></div>
    </div>
  {/if}

  {#snippet actions()}
    {#if found}
      <button type="button" disabled={busy} onclick={() => (found = undefined)}>Back</button>
      <button class="primary" disabled={busy || chosen.length === 0}
        >Add {count(chosen.length, "excerpt")}</button
      >
    {:else}
      <button class="primary" disabled={busy || recordings.length === 0 || choice.systems === 0}
        >Search</button
      >
    {/if}
  {/snippet}
</Dialog>

{#if heard}
  <SpanDialog
    name="{fileName(heard.file)}, {where(heard)}"
    what={{ kind: "file", file: heard.file, span: heard.cut }}
    span={null}
    onclose={() => (heard = undefined)}
  />
{/if}

<style>
  .sides {
    gap: 2rem;
  }
  .name {
    overflow-wrap: anywhere;
  }
  table.list .last {
    text-align: right;
  }
</style>
