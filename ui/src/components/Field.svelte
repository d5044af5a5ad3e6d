<script lang="ts">
  import type { Snippet } from "svelte";

  const { label, hint, children }: { label: string; hint?: string; children: Snippet } = $props();
</script>

<label>
  <span>{label}</span>
  {@render children()}
  {#if hint}<span class="soft small">{hint}</span>{/if}
</label>

<style>
  label {
    display: flex;
    flex-direction: column;
    gap: 0.25rem;
  }
  span:first-child {
    font-weight: 500;
  }
</style>
