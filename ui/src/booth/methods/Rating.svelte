<!-- MOS and DMOS: one grade, for the last button, in categories or on a continuous scale. -->
<script lang="ts">
  import type { Rating } from "../../generated";
  import { decimal } from "../../lib/format";
  import { translate } from "../../lib/words.svelte";
  import Choices from "../Choices.svelte";
  import GradeScale from "../GradeScale.svelte";
  import Hearing from "../Hearing.svelte";
  import { boothKeys } from "../keys";
  import { gradeAfter, type Scale, snap } from "../scale";
  import ScaleLegend from "../ScaleLegend.svelte";
  import type { ScreenProps } from "./screen";

  const { transport, labels, heard, briefing, question, onresponse }: ScreenProps = $props();

  function scaleOf({ low, high, step, marks }: Rating): Scale {
    const words = marks.map(({ value, label }) => ({ at: value, text: label }));
    return {
      min: low,
      max: high,
      digits: Math.max(0, Math.round(-Math.log10(step))),
      lines: [...new Set([low, ...marks.map(({ value }) => value), high])],
      words: words.filter(({ text }) => text),
    };
  }
  const scale = $derived(briefing.rating && scaleOf(briefing.rating));
  const locked = $derived(heard.includes(false));

  // No grade is offered beforehand, since it would draw the listener's own towards it.
  let grade = $state<number>();
  $effect(() => onresponse({ kind: "grades", grades: grade === undefined ? [] : [grade] }));

  const categories = $derived(
    (briefing.rating?.marks ?? [])
      .map(({ value, label }) => ({ value, number: decimal(value, 0), words: translate(label) }))
      .reverse(),
  );

  function gradeFor(key: string, scale: Scale): number | undefined {
    const digit = /^\d$/.test(key) && scale.max <= 10 ? Number(key) : NaN;
    if (digit >= scale.min && digit <= scale.max) return digit;
    const middle = snap(scale, (scale.min + scale.max) / 2);
    const moved = gradeAfter(key, scale, grade ?? middle);
    return moved !== undefined && grade === undefined && key.startsWith("arrow") ? middle : moved;
  }

  const onkeydown = boothKeys((key) => {
    const chosen = scale ? gradeFor(key, scale) : undefined;
    if (!locked) grade = chosen ?? grade;
    return chosen !== undefined;
  });
</script>

<svelte:window {onkeydown} />

<Hearing {transport} {labels} {heard} {question}>
  {#if scale && briefing.rating?.continuous}
    <div class="continuous" class:locked>
      <ScaleLegend {scale} />
      <div class="slider">
        <GradeScale
          {scale}
          label={labels.at(-1) ?? ""}
          index={labels.length - 1}
          value={grade}
          active={!locked}
          {locked}
          onchange={(moved) => (grade = moved)}
        />
      </div>
    </div>
  {:else}
    <Choices
      {question}
      choices={categories}
      chosen={grade}
      {locked}
      onchoice={(chosen) => (grade = chosen)}
    />
  {/if}
</Hearing>

<style>
  .continuous {
    --scale-inset: 1.3rem;
    --number-width: 2.9rem;
    --word-width: calc(100% - 9rem);
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr) 6.5rem;
    height: 100%;
    min-height: 17rem;
  }
  .locked {
    opacity: 0.65;
  }
  .slider {
    position: relative;
    grid-area: 1 / 2;
  }
</style>
