<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    kind: "error" | "warning" | "done";
    lines: string[];
    children?: Snippet;
  }
  const { kind, lines, children }: Props = $props();
</script>

{#if lines.length > 0}
  <div class="callout row {kind}" role={kind === "error" ? "alert" : "status"}>
    <div class="grow scrolls">
      {#each lines as line, index (index)}
        <p>{line}</p>
      {/each}
    </div>
    {@render children?.()}
  </div>
{/if}

<style>
  .callout {
    padding: 0.55rem 0.9rem;
    border-left: 3px solid var(--accent);
    border-radius: 4px;
    background: var(--accent-soft);
    overflow-wrap: anywhere;
  }
  .warning {
    border-color: var(--warn);
    background: var(--warn-soft);
  }
  .error {
    border-color: var(--bad);
    background: var(--bad-soft);
  }
  p + p {
    margin-top: 0.25rem;
  }
  .scrolls {
    max-height: 9rem;
  }
</style>
