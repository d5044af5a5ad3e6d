<!-- Lets the user say how the files are named, and asks where the guess could not tell. -->
<script lang="ts">
  import Callout from "../../components/Callout.svelte";
  import type { Layout } from "../../generated";
  import { material } from "../../lib/api";
  import { attempt, dismiss } from "../../lib/notices.svelte";

  let { layout = $bindable(), paths }: { layout: Layout; paths: string[] } = $props();
  const { unclear } = $derived(layout);

  const EXAMPLE = "{system}/{excerpt}_out";

  let reference = $state("");
  let pattern = $state("");

  function readAgain(): void {
    const hints = { reference: reference.trim() || null, pattern: pattern.trim() || null };
    dismiss();
    void attempt(async () => (layout = await material.guessLayout(paths, hints)));
  }

  function choose(name: string): void {
    reference = name;
    readAgain();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === "Enter") readAgain();
  }
</script>

{#if unclear?.kind === "reference"}
  <Callout kind="warning" lines={["The files form a grid. Which of these is the reference?"]} />
  <div class="row">
    {#each unclear.names as name (name)}
      <button type="button" aria-label="Take {name} as the reference" onclick={() => choose(name)}
        >{name}</button
      >
    {/each}
  </div>
{:else if unclear}
  <Callout
    kind="warning"
    lines={[
      `${unclear.first} and ${unclear.second} sound like versions of one recording, but the names do not tell the excerpt from the system. Give a pattern: {excerpt:2}{system} takes the first two characters for the excerpt.`,
    ]}
  />
{/if}

<div class="row hints">
  <label
    >The references are named
    <input type="text" placeholder="e.g. clean" bind:value={reference} {onkeydown} /></label
  >
  <label class="grow"
    >Pattern of the paths
    <input type="text" placeholder="e.g. {EXAMPLE}" bind:value={pattern} {onkeydown} /></label
  >
  <button type="button" onclick={readAgain}>Read again</button>
</div>

<style>
  .hints {
    align-items: end;
  }
  .hints label {
    display: grid;
    gap: 0.2rem;
  }
</style>
