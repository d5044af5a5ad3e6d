<!-- Two files, with no study: their scores, where they differ, and the way to an ABX test. -->
<script lang="ts">
  import { onMount } from "svelte";
  import Audition from "../../components/Audition.svelte";
  import Callout from "../../components/Callout.svelte";
  import Notice from "../../components/Notice.svelte";
  import WorkBar from "../../components/WorkBar.svelte";
  import type { Comparison } from "../../generated";
  import { compare, player, shell } from "../../lib/api";
  import { desk } from "../../lib/desk.svelte";
  import { fileName } from "../../lib/format";
  import { attempt, dismiss, sentence } from "../../lib/notices.svelte";
  import { Transport } from "../../lib/transport.svelte";

  interface Props {
    reference: string;
    test: string;
    onswap: () => void;
    onclose: () => void;
  }
  const { reference, test, onswap, onclose }: Props = $props();

  const transport = new Transport(player);
  let comparison = $state.raw<Comparison>();
  let trials = $state(16);
  let matchLoudness = $state(false);
  let busy = $state(false);
  let tooLong = $state(false);

  onMount(() => {
    dismiss();
    void attempt(async () => (comparison = await compare.score(reference, test)));
  });

  async function startAbx(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    busy = true;
    await attempt(async () => {
      await shell.open(await compare.createAbx(reference, test, trials, matchLoudness));
      await desk.enterBooth("You", "Results");
    });
    busy = false;
  }
</script>

<main>
  <header class="row">
    <button class="quiet" onclick={onclose}>‹ Back</button>
    <h1 class="grow">
      <span title={test}>{fileName(test)}</span>
      <span class="soft">against</span>
      <span title={reference}>{fileName(reference)}</span>
    </h1>
    <button onclick={onswap}>Swap them</button>
  </header>

  <div class="scrolls">
    {#if comparison}
      <div class="content stack">
        <Callout
          kind="warning"
          lines={[
            ...comparison.warnings.map(sentence),
            ...(tooLong
              ? ["These files are too long to play. Cut a span of them in a study."]
              : []),
          ]}
        />
        {#if comparison.scores.length > 0}
          <dl class="columns">
            {#each comparison.scores as score (score.key)}
              <div class="card">
                <dt class="soft small">{score.label}</dt>
                <dd>{score.text}</dd>
              </div>
            {/each}
          </dl>
        {/if}
        {#if !tooLong}
          <div class="card stack">
            <Audition
              what={{ kind: "files", reference, test, delay: comparison.delay }}
              {transport}
              labels={["the reference", fileName(test)]}
              ontoolong={() => (tooLong = true)}
            />
          </div>
        {/if}
      </div>
    {/if}
  </div>

  <footer class="stack">
    <WorkBar />
    <Notice />
    <form class="row" onsubmit={startAbx}>
      <p class="grow">Scores are predictions. Can you hear the difference?</p>
      <label class="choice"
        ><input type="checkbox" bind:checked={matchLoudness} /> Match loudness</label
      >
      <label class="choice"
        >Trials <input type="number" required min="5" max="100" bind:value={trials} /></label
      >
      <button class="primary" disabled={busy || !comparison || tooLong}>Start a blind ABX</button>
    </form>
  </footer>
</main>

<style>
  main {
    display: grid;
    grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }
  header,
  .content,
  footer {
    padding: 0.7rem max(1.8rem, 50vw - 34rem);
  }
  h1 {
    font-size: 1.3rem;
    overflow-wrap: anywhere;
  }
  h1 .soft {
    font-weight: 400;
  }
  .content {
    padding-top: 0;
  }
  dl,
  dd {
    margin: 0;
  }
  dl .card {
    padding-block: 0.5rem;
  }
  dd {
    font-size: 1.4rem;
    font-weight: 600;
  }
  footer {
    border-top: 1px solid var(--line);
    background: var(--surface);
  }
  form {
    column-gap: 1.3rem;
  }
  input[type="number"] {
    width: 5rem;
  }
</style>
