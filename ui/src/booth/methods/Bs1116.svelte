<script lang="ts">
  import GradingPanel from "../GradingPanel.svelte";
  import type { Scale } from "../scale";
  import type { ScreenProps } from "./screen";

  const { transport, labels, heard, answered, onresponse }: ScreenProps = $props();

  const IMPAIRMENT: Scale = {
    min: 1,
    max: 5,
    digits: 1,
    lines: [5, 4, 3, 2, 1],
    words: [
      { at: 5, text: "Imperceptible" },
      { at: 4, text: "Perceptible but not annoying" },
      { at: 3, text: "Slightly annoying" },
      { at: 2, text: "Annoying" },
      { at: 1, text: "Very annoying" },
    ],
  };

  let grades = $state.raw([IMPAIRMENT.max, IMPAIRMENT.max]);
  $effect(() => onresponse({ kind: "grades", grades }));

  /** One of the two is the reference, so lowering one returns the other to 5.0. */
  function change(stimulus: number, grade: number): void {
    grades = grades.map((other, index) => {
      if (index + 1 === stimulus) return grade;
      return grade < IMPAIRMENT.max ? IMPAIRMENT.max : other;
    });
  }
</script>

<GradingPanel
  {transport}
  {labels}
  {heard}
  scale={IMPAIRMENT}
  {grades}
  isLocked={() => answered}
  onchange={change}
/>
