<script lang="ts">
  import { clock } from "../lib/format";
  import { poll } from "../lib/polling.svelte";
  import { t } from "../lib/words.svelte";
  import Sheet from "./Sheet.svelte";

  interface Props {
    seconds: number;
    answered: number;
    total: number;
    ondone: () => void;
  }
  const { seconds, answered, total, ondone }: Props = $props();

  const began = Date.now();
  let now = $state(began);
  poll(250, async () => {
    now = Date.now();
  });
  const left = $derived(seconds - (now - began) / 1000);
</script>

<Sheet
  title={t("Time for a rest")}
  action={t(left > 0 ? "End the rest early" : "Go on")}
  invited={left <= 0}
  onaction={ondone}
>
  <p>
    {t(
      "You have done {answered} of {total} trials, and they are saved. Tired ears miss small faults, so please step away from the sound.",
      { answered, total },
    )}
  </p>
  <p class="timer" role="timer">{clock(left)}</p>
</Sheet>

<style>
  .timer {
    font-size: 4.5rem;
    font-variant-numeric: tabular-nums;
    font-weight: 300;
    text-align: center;
  }
</style>
