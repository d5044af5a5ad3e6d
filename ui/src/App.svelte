<script lang="ts">
  import Booth from "./booth/Booth.svelte";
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
{:else if desk.ready}
  <Welcome />
{/if}
