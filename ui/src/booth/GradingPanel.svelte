<!-- The open reference, then a scale and a button for each graded stimulus. -->
<script lang="ts">
  import type { Transport } from "../lib/transport.svelte";
  import { t } from "../lib/words.svelte";
  import GradeScale from "./GradeScale.svelte";
  import { boothKeys } from "./keys";
  import PlayButton from "./PlayButton.svelte";
  import { gradeAfter, type Scale } from "./scale";
  import ScaleLegend from "./ScaleLegend.svelte";

  interface Props {
    transport: Transport;
    labels: string[];
    heard: boolean[];
    scale: Scale;
    /** One for each label after the first. */
    grades: number[];
    isLocked: (stimulus: number) => boolean;
    onchange: (stimulus: number, grade: number) => void;
  }
  const { transport, labels, heard, scale, grades, isLocked, onchange }: Props = $props();

  const compact = $derived(labels.length > 3);

  function focusedScale(): HTMLElement | undefined {
    const focused = document.activeElement;
    return focused instanceof HTMLElement && focused.dataset.stimulus ? focused : undefined;
  }

  // The keys follow the sound: once another stimulus plays, a focused scale gives them up.
  $effect(() => {
    if (String(transport.selected) !== focusedScale()?.dataset.stimulus) focusedScale()?.blur();
  });

  const onkeydown = boothKeys((key) => {
    const stimulus = Number(focusedScale()?.dataset.stimulus ?? transport.selected);
    const grade = grades[stimulus - 1];
    const moved = grade === undefined ? undefined : gradeAfter(key, scale, grade);
    if (moved !== undefined && !isLocked(stimulus)) onchange(stimulus, moved);
    return moved !== undefined;
  });
</script>

<svelte:window {onkeydown} />

<div class="panel card" class:compact style:--graded={grades.length}>
  <ScaleLegend {scale} {compact} />
  {#each labels as label, index (label)}
    {@const grade = grades[index - 1]}
    <div class="column" style:grid-column={index + 1}>
      {#if grade !== undefined}
        <GradeScale
          {scale}
          {label}
          {index}
          value={grade}
          active={transport.selected === index}
          locked={isLocked(index)}
          onchange={(moved) => onchange(index, moved)}
        />
      {/if}
    </div>
    <div class="button" style:grid-column={index + 1}>
      <PlayButton
        {transport}
        {index}
        {label}
        {compact}
        caption={index === 0 && !compact ? t("reference") : heard[index] ? t("heard") : ""}
      />
    </div>
  {/each}
</div>

<style>
  .panel {
    --scale-inset: 1.3rem;
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) auto / repeat(calc(var(--graded) + 1), minmax(0, 1fr));
    gap: 0.8rem 1.6rem;
    min-height: 17rem;
    max-height: 44rem;
    padding: 1rem max(1.4rem, 9%) 1.2rem;
  }
  .compact {
    grid-template-columns: 9rem repeat(var(--graded), minmax(0, 1fr));
    column-gap: 0.5rem;
    padding-inline: 1.4rem;
  }
  .column {
    position: relative;
    grid-row: 1;
  }
  .button {
    grid-row: 2;
  }
  /* On a phone the words wrap in the reference's column, and many scales scroll sideways. */
  @media (width < 900px) {
    .panel {
      grid-template-columns: minmax(9rem, 1.4fr) repeat(var(--graded), minmax(0, 1fr));
      column-gap: 0.6rem;
      padding: 0.4rem 0.7rem 0.7rem;
    }
    .compact {
      --thumb-width: 2.3rem;
      --thumb-text: 0.95rem;
      grid-template-columns: 6rem repeat(var(--graded), minmax(2.4rem, 1fr));
      column-gap: 0.2rem;
      overflow-x: auto;
    }
  }
</style>
