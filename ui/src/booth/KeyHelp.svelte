<script lang="ts">
  import { t, translate } from "../lib/words.svelte";
  import type { Screen } from "./methods/screen";

  const { own }: { own: Screen["keys"] } = $props();

  const COMMON: Screen["keys"] = [
    [["Space"], "pause"],
    [["←", "→"], "seek"],
    [["L"], "loop"],
    [["[", "]"], "loop's ends"],
    [["Enter"], "go on"],
  ];
</script>

<p class="row soft small keys">
  {#each [...own, ...COMMON] as [keys, meaning] (meaning)}
    <span>
      {#each keys as key (key)}<kbd>{translate(key)}</kbd>{/each}
      {t(meaning)}
    </span>
  {/each}
</p>

<style>
  p {
    justify-content: center;
    gap: 0.2rem 1.1rem;
  }
  kbd + kbd {
    margin-left: 2px;
  }
</style>
