<!-- A page of the study: its title, what to do next, and a place for progress and messages. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Callout from "../components/Callout.svelte";
  import Notice from "../components/Notice.svelte";
  import WorkBar from "../components/WorkBar.svelte";
  import { desk, type Page } from "../lib/desk.svelte";
  import { sentence } from "../lib/notices.svelte";

  interface Props {
    advice: string;
    /** The page that the advice leads to. */
    next?: Page;
    actions?: Snippet;
    children: Snippet;
  }
  const { advice, next, actions, children }: Props = $props();
</script>

<main>
  <header class="row">
    <div class="grow">
      <h1>{desk.page}</h1>
      <p class="soft">{advice}</p>
    </div>
    {@render actions?.()}
    {#if next}
      <button class="primary" onclick={() => desk.go(next)}>Go to {next}</button>
    {/if}
  </header>
  <div class="scrolls">
    <div class="content stack">
      <Callout
        kind="warning"
        lines={desk.study?.cautions.map(sentence) ?? []}
      />{@render children()}
    </div>
  </div>
  <footer class="stack"><WorkBar /><Notice /></footer>
</main>

<style>
  main {
    display: grid;
    grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
  }
  header {
    padding: 1.1rem 1.8rem 0.9rem;
  }
  .content {
    padding: 0.2rem 1.8rem 1.5rem;
  }
  footer:has(> :global(*)) {
    padding: 0.7rem 1.8rem;
    border-top: 1px solid var(--line);
    background: var(--surface);
  }
  /* A dialog shows these itself. */
  :global(body:has(dialog[open])) footer {
    display: none;
  }
</style>
