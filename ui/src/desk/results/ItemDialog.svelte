<script lang="ts">
  import Audition from "../../components/Audition.svelte";
  import Callout from "../../components/Callout.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import type { ItemDetail, ScoreDetail } from "../../generated";
  import { player } from "../../lib/api";
  import { sentence } from "../../lib/notices.svelte";
  import { Transport } from "../../lib/transport.svelte";

  const { item, onclose }: { item: ItemDetail; onclose: () => void } = $props();

  const transport = new Transport(player);
</script>

{#snippet figures(heading: string, rows: ScoreDetail[])}
  {#if rows.length > 0}
    <table class="list small">
      <thead><tr><th colspan="2">{heading}</th></tr></thead>
      <tbody>
        {#each rows as row (row.key)}<tr><td>{row.label}</td><td>{row.text}</td></tr>{/each}
      </tbody>
    </table>
  {/if}
{/snippet}

<Dialog title="{item.excerpt} through {item.system}" wide {onclose}>
  <p>{item.summary}</p>
  <Callout
    kind="warning"
    lines={[
      ...(item.simulated ? ["This study holds simulated grades."] : []),
      ...item.warnings.map(sentence),
    ]}
  />
  {#if item.has_audio}
    <Audition
      what={{ kind: "item", id: item.id }}
      {transport}
      labels={["the reference", item.system]}
    />
  {/if}
  <div class="columns">
    <table class="list small">
      <thead><tr><th>Listener</th><th>{item.grade_name}</th><th></th></tr></thead>
      <tbody>
        {#each item.grades as grade, index (index)}
          <tr class:soft={!grade.kept}>
            <td>{grade.listener}{grade.kept ? "" : " (left out)"}</td>
            <td>{grade.text}</td>
            <td class="comment">{grade.comment}</td>
          </tr>
        {/each}
      </tbody>
    </table>
    {@render figures("Scores", item.scores)}
    {@render figures("Model output variables", item.movs)}
  </div>
</Dialog>

<style>
  .columns {
    align-items: start;
    gap: 2rem;
  }
  table.list td {
    padding-block: 0.2rem;
  }
  .comment {
    overflow-wrap: anywhere;
  }
</style>
