<script lang="ts">
  import { t, translate } from "../lib/words.svelte";
  import type { Keys } from "./methods/screen";

  const { own, seeks = true }: { own: Keys; seeks?: boolean } = $props();

  const SEEKING: Keys = [
    [["Space"], "pause"],
    [["←", "→"], "seek"],
    [["L"], "loop"],
    [["[", "]"], "loop's ends"],
  ];
  const HEARING: Keys = [[["Space"], "play or pause"]];
  const all: Keys = $derived([...own, ...(seeks ? SEEKING : HEARING), [["Enter"], "go on"]]);
</script>

<p class="row soft small keys">
  {#each all as [keys, meaning] (meaning)}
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
