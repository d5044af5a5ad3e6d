<script lang="ts">
  import GradingPanel from "../GradingPanel.svelte";
  import type { Scale } from "../scale";
  import type { ScreenProps } from "./screen";

  const { transport, labels, heard, answered, onresponse }: ScreenProps = $props();

  const QUALITY: Scale = {
    min: 0,
    max: 100,
    digits: 0,
    lines: [100, 80, 60, 40, 20, 0],
    words: (["Bad", "Poor", "Fair", "Good", "Excellent"] as const).map((text, band) => ({
      at: 10 + 20 * band,
      text,
    })),
  };

  // They start at 0, so that giving 100 is a decision.
  const entered = $state<Record<number, number>>({});
  const grades = $derived(labels.slice(1).map((_, index) => entered[index + 1] ?? QUALITY.min));
  $effect(() => onresponse({ kind: "grades", grades }));
</script>

<GradingPanel
  {transport}
  {labels}
  {heard}
  scale={QUALITY}
  {grades}
  isLocked={(stimulus) => answered || stimulus !== transport.selected}
  onchange={(stimulus, grade) => (entered[stimulus] = grade)}
/>
