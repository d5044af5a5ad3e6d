<script lang="ts">
  import type { Checked, Listener, Overview, Remote } from "../../generated";
  import { design, panel, remote as api } from "../../lib/api";
  import { desk, hasFinished } from "../../lib/desk.svelte";
  import { count } from "../../lib/format";
  import { attempt, sentence } from "../../lib/notices.svelte";
  import { poll } from "../../lib/polling.svelte";
  import { METHOD_SETTINGS } from "../methodSettings";
  import PageFrame from "../PageFrame.svelte";
  import LinksDialog, { type Card } from "./LinksDialog.svelte";
  import ListenerDialog from "./ListenerDialog.svelte";
  import MergeDialog from "./MergeDialog.svelte";
  import OpenLinkDialog from "./OpenLinkDialog.svelte";
  import ServingCard from "./ServingCard.svelte";

  const { study }: { study: Overview } = $props();
  const { listeners } = $derived(study);

  let code = $state("");
  let howMany = $state(20);
  let group = $state("");
  let edited = $state<Listener>();
  let merging = $state(false);

  const canListen = $derived(study.grid.items.some((item) => item.stimulus));
  let remote = $state.raw<Remote>();
  let typedAddress = $state("");
  const address = $derived(typedAddress.trim().replace(/\/+$/, "") || (remote?.addresses[0] ?? ""));
  let cards = $state<Card[]>();
  let makingOpenLink = $state(false);

  /** Shows progress as it happens, whichever program serves the study. */
  async function refresh(): Promise<void> {
    remote = await api.status();
    if (JSON.stringify(remote.listeners) !== JSON.stringify(listeners)) await desk.refresh();
  }
  poll(1000, refresh);

  let checked = $state.raw<Checked[]>([]);
  const checkedBy = $derived(new Map(checked.map((one) => [one.listener, one])));
  const failed = $derived(checked.filter((one) => one.failure).length);
  let lacking = $state<number | null>(null);
  let onlyFailed = $state(false);
  const listed = $derived(
    listeners.filter(({ id }) => !onlyFailed || failed === 0 || checkedBy.get(id)?.failure),
  );

  /** Screening reads every grade, so it runs only after a change, and never twice at once. */
  let screened: Overview | undefined;
  poll(500, async () => {
    if (screened === study || !METHOD_SETTINGS[study.method].votesLabel) return;
    screened = study;
    checked = await panel.checks();
    lacking = study.design.votes ? (await design.workload()).listeners_lacking : null;
  });

  async function showLinks(invited: Listener[]): Promise<void> {
    const codes = invited.map((listener) => listener.code);
    if (!(await attempt(() => api.invite(codes).then(refresh)))) return;
    const links = remote?.links.filter((link) => codes.includes(link.listener));
    cards = links?.map(({ listener, path }) => ({ title: listener, path }));
  }

  /** The next free codes of the form L01. */
  function numberedCodes(wanted: number): string[] {
    const highest = Math.max(
      0,
      ...listeners.map((one) => Number(/^L(\d{1,6})$/.exec(one.code)?.[1] ?? 0)),
    );
    return Array.from(
      { length: wanted },
      (_, index) => `L${String(highest + index + 1).padStart(2, "0")}`,
    );
  }

  async function add(event: SubmitEvent, codes: string[]): Promise<void> {
    event.preventDefault();
    if (await desk.change(() => panel.add(codes, { group, experience: "", notes: "" }))) code = "";
  }

  const advice = $derived.by(() => {
    if (listeners.length === 0)
      return "Add your listeners. They are known by a code, never by name.";
    if (lacking) return `For all the votes, ${count(lacking, "more listener")} must take the test.`;
    return listeners.every(hasFinished)
      ? "Everyone has finished."
      : "Seat a listener, and press Start beside their code. Or give them a link.";
  });
</script>

<PageFrame {advice} next={study.has_grades ? "Results" : undefined}>
  {#snippet actions()}
    <button onclick={() => (merging = true)}>Merge other booths…</button>
  {/snippet}

  <section class="card row adding">
    <form class="row" onsubmit={(event) => add(event, numberedCodes(howMany))}>
      <input
        class="number"
        type="number"
        required
        min="1"
        max="500"
        aria-label="How many listeners"
        bind:value={howMany}
      />
      <button class:primary={listeners.length === 0}>Add numbered listeners</button>
    </form>
    <form class="row" onsubmit={(event) => add(event, [code])}>
      <input type="text" required aria-label="Code" placeholder="Code" bind:value={code} />
      <button>Add one</button>
    </form>
    <label class="choice soft"
      >to the group <input type="text" placeholder="none" bind:value={group} /></label
    >
  </section>

  {#if canListen && remote}
    <ServingCard
      {remote}
      {address}
      onaddress={(typed) => (typedAddress = typed)}
      onchanged={refresh}
      onshow={(shown) => (cards = shown)}
      onshowall={() => showLinks(listeners.filter((listener) => !listener.simulated))}
      onopenlink={() => (makingOpenLink = true)}
    />
  {/if}

  {#if listeners.length > 0}
    <section class="card people">
      {#if failed > 0}
        <label class="choice filter">
          <input type="checkbox" bind:checked={onlyFailed} />
          Show only the {count(failed, "listener")} who failed the checks
        </label>
      {/if}
      <table class="list">
        <thead>
          <tr
            ><th>Listener</th><th>Group</th><th>Experience</th><th colspan="2">Trials</th><th
            ></th></tr
          >
        </thead>
        <tbody>
          {#each listed as listener (listener.id)}
            {@const checks = checkedBy.get(listener.id)}
            <tr class:explained={checks?.failure}>
              <th scope="row">
                {listener.code}
                {#if listener.simulated}<span class="tag">simulated</span>{/if}
                {#if listener.exclusion_reason}<span class="tag" title={listener.exclusion_reason}
                    >excluded</span
                  >{/if}
                {#if checks?.failure}<span class="tag failed">failed checks</span>{/if}
              </th>
              <td>{listener.profile.group}</td>
              <td>{listener.profile.experience}</td>
              <td class="bar"
                ><progress
                  aria-label="Trials of {listener.code}"
                  max={Math.max(1, listener.planned)}
                  value={listener.answered}
                ></progress></td
              >
              <td class="soft tally"
                >{listener.planned === 0
                  ? "not started"
                  : `${listener.answered} of ${listener.planned}`}</td
              >
              <td class="tools">
                <button
                  class="quiet"
                  aria-label="Details of {listener.code}"
                  onclick={() => (edited = listener)}>Details…</button
                >
                {#if canListen && !listener.simulated}
                  {@const verb =
                    listener.planned === 0 ? "Start" : hasFinished(listener) ? "Reopen" : "Resume"}
                  <button
                    class="quiet"
                    aria-label="Link of {listener.code}"
                    onclick={() => showLinks([listener])}>Link…</button
                  >
                  <button
                    class="enter"
                    class:quiet={hasFinished(listener)}
                    aria-label="{verb} {listener.code}"
                    onclick={() => attempt(() => desk.enterBooth(listener.code, "Panel"))}
                    >{verb}</button
                  >
                {/if}
              </td>
            </tr>
            {#if checks?.failure}
              <tr
                ><td class="why small" colspan="6"
                  >{sentence(checks.failure)} Their grades are kept.</td
                ></tr
              >
            {/if}
          {/each}
        </tbody>
      </table>
    </section>
  {/if}

  <p class="soft small">
    For several booths, add all the listeners first, copy the study's folder to each booth, and
    merge the copies afterwards. This study is
    <span class="folder">{study.folder}</span>.
  </p>
</PageFrame>

{#if edited}
  <ListenerDialog
    listener={edited}
    checks={checked.find((one) => one.listener === edited?.id)}
    worker={remote?.links.find((link) => link.listener === edited?.code)?.worker}
    onclose={() => (edited = undefined)}
  />
{:else if cards}
  <LinksDialog {cards} {address} onclose={() => (cards = undefined)} />
{:else if makingOpenLink}
  <OpenLinkDialog onclose={() => (makingOpenLink = false)} />
{:else if merging}
  <MergeDialog onclose={() => (merging = false)} />
{/if}

<style>
  .adding {
    gap: 0.6rem 1.8rem;
    padding-block: 0.9rem;
  }
  .adding input {
    width: 8rem;
  }
  .adding .number {
    width: 5rem;
  }
  .people {
    padding: 0.4rem 0.8rem;
  }
  tbody th {
    font-weight: 600;
  }
  .tag {
    padding: 0.05rem 0.45rem;
    border-radius: 4px;
    background: var(--warn-soft);
    color: var(--warn);
    font-size: 0.85rem;
    font-weight: 400;
  }
  .failed {
    background: var(--bad-soft);
    color: var(--bad);
    white-space: nowrap;
  }
  .filter {
    padding: 0.5rem 0.4rem;
  }
  table.list .explained > * {
    border-bottom: 0;
  }
  table.list .why {
    padding-top: 0;
    color: var(--ink-soft);
    overflow-wrap: anywhere;
  }
  .bar {
    width: 11rem;
  }
  progress {
    display: block;
    width: 100%;
  }
  .tally {
    width: 7.5rem;
    white-space: nowrap;
  }
  table.list .tools {
    width: 17rem;
    padding-block: 0.25rem;
    text-align: right;
    white-space: nowrap;
  }
  .enter {
    width: 6rem;
    padding: 0.2rem;
  }
  .folder {
    overflow-wrap: anywhere;
  }
</style>
