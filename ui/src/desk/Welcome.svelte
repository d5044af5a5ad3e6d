<script lang="ts">
  import Callout from "../components/Callout.svelte";
  import Notice from "../components/Notice.svelte";
  import PathPicker from "../components/PathPicker.svelte";
  import WorkBar from "../components/WorkBar.svelte";
  import type { Method, Welcome } from "../generated";
  import { compare, shell } from "../lib/api";
  import { desk } from "../lib/desk.svelte";
  import { fileName } from "../lib/format";
  import { announce, attempt, dismiss, sentence } from "../lib/notices.svelte";
  import NewStudyDialog from "./NewStudyDialog.svelte";

  const SIMULATED_LISTENERS = 20;
  const DEMOS: Record<Method, string> = {
    bs1116: "BS.1116",
    mushra: "MUSHRA",
    abx: "ABX",
    mos: "MOS",
    dmos: "DMOS",
    preference: "Preference",
  };
  let method = $state<Method>("bs1116");

  let welcome = $state<Welcome>();
  void attempt(async () => (welcome = await shell.welcome()));

  let creating = $state(false);
  let busy = $state(false);

  const open = (folder?: string): Promise<boolean> =>
    attempt(async () => folder && (await desk.open(folder)));

  /** A file that waits for the one to compare it with. */
  let first = $state<string>();

  async function take(paths: string[]): Promise<void> {
    await attempt(async () => {
      const dropped = await compare.sortDropped(first && !paths[1] ? [first, ...paths] : paths);
      dismiss();
      if (dropped.kind === "study") await desk.open(dropped.folder);
      else if (dropped.kind === "one") first = dropped.file;
      else desk.pair = dropped;
    });
  }

  async function browse(): Promise<void> {
    await attempt(async () =>
      open((await shell.choosePaths("Choose a study's folder", { kind: "folder" }))[0]),
    );
  }

  async function demo(simulated: number): Promise<void> {
    busy = true;
    await attempt(async () => {
      const [folder, notes] = await shell.createDemo(method, simulated);
      if (simulated > 0) {
        await desk.open(folder);
      } else {
        await shell.open(folder);
        await desk.enterBooth("You", "Results");
      }
      announce(...notes);
    });
    busy = false;
  }
</script>

<main class="stack">
  <header>
    <h1>Earwitness</h1>
    <p class="soft">
      Ask listeners how a codec sounds, ask PEAQ the same, and see how well they agree.
    </p>
  </header>

  <Callout kind="error" lines={welcome?.failure ? [sentence(welcome.failure)] : []} />

  <div class="columns">
    <section class="card stack">
      <div class="row">
        <h2 class="grow">New here?</h2>
        <select aria-label="The demo's method" disabled={busy} bind:value={method}>
          {#each Object.entries(DEMOS) as [value, name] (value)}
            <option {value}>{name}</option>
          {/each}
        </select>
      </div>
      <p class="grow">
        Put on headphones and take a real double-blind test of four codecs. Up to twelve trials,
        then your grades beside the metrics' scores.
      </p>
      <div class="row">
        <button class="primary" disabled={busy} onclick={() => demo(0)}>Take the demo</button>
        <button class="quiet" disabled={busy} onclick={() => demo(SIMULATED_LISTENERS)}
          >See a simulated panel</button
        >
      </div>
    </section>
    <section class="card stack">
      <h2>Your own study</h2>
      <p class="grow">
        Run a BS.1116, MUSHRA, ABX, MOS, DMOS or preference test on your recordings, or analyse
        grades that you already have.
      </p>
      <div class="row">
        <button disabled={busy || !welcome} onclick={() => (creating = true)}>New study…</button>
        <button disabled={busy} onclick={browse}>Open a study…</button>
      </div>
    </section>
  </div>

  <PathPicker
    invitation={first
      ? `Now drop the file to compare with ${fileName(first)}`
      : "Drop two audio files to score them, see where they differ and test your ears"}
    filesOnly
    onpaths={take}
  />

  {#if !creating}
    <div class="status stack">
      <WorkBar />
      <Notice />
    </div>
  {/if}

  {#if welcome?.recent.length}
    <section>
      <h2>Recent</h2>
      {#each welcome.recent as folder (folder)}
        <div class="row recent">
          <button class="quiet" disabled={busy} onclick={() => open(folder)}
            >{fileName(folder)}</button
          >
          <span class="soft small grow">{folder}</span>
        </div>
      {/each}
    </section>
  {/if}
</main>

{#if creating && welcome}
  <NewStudyDialog home={welcome.home} onclose={() => (creating = false)} />
{/if}

<style>
  main {
    width: min(100%, 60rem);
    margin: 0 auto;
    padding: max(1.5rem, 50vh - 24rem) 2rem 1rem;
  }
  header {
    margin-bottom: 0.3rem;
    font-size: 1.1rem;
  }
  h1 {
    font-size: 2.4rem;
  }
  select {
    width: auto;
    margin-block: -0.4rem;
  }
  .status {
    min-height: 2rem;
  }
  .recent {
    margin-left: -0.45rem;
  }
  .recent span {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
</style>
