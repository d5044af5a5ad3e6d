<script lang="ts">
  import Booth from "./booth/Booth.svelte";
  import ComparePage from "./desk/compare/ComparePage.svelte";
  import StudyWindow from "./desk/StudyWindow.svelte";
  import Welcome from "./desk/Welcome.svelte";
  import { door } from "./lib/api";
  import { desk } from "./lib/desk.svelte";

  void desk.start();
</script>

{#if desk.booth}
  <Booth {door} onleft={() => desk.leaveBooth()} />
{:else if desk.study}
  <StudyWindow study={desk.study} />
{:else if desk.pair}
  {#each [desk.pair] as pair (pair)}
    <ComparePage
      {...pair}
      onswap={() => (desk.pair = { reference: pair.test, test: pair.reference })}
      onclose={() => (desk.pair = null)}
    />
  {/each}
{:else if desk.ready}
  <Welcome />
{/if}
