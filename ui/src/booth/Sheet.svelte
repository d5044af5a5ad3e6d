<!-- A step with something to read, and one way on. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import { t } from "../lib/words.svelte";
  import { boothKeys } from "./keys";

  interface Props {
    title: string;
    action?: string;
    /** Whether the way on is what the listener should do now. */
    invited?: boolean;
    onaction?: () => void;
    children: Snippet;
  }
  const { title, action, invited = true, onaction, children }: Props = $props();

  const onkeydown = boothKeys((key) => {
    // An Enter that was meant for the step before must not cut this one short.
    if (key === "enter" && invited) onaction?.();
    return key === "enter";
  });
</script>

<svelte:window {onkeydown} />

<section class="card stack">
  <h1>{title}</h1>
  <div class="stack scrolls">{@render children()}</div>
  {#if action}<div class="row end">
      {#if invited}<span class="soft small keys"><kbd>{t("Enter")}</kbd></span>{/if}
      <button class:primary={invited} onclick={onaction}>{action}</button>
    </div>{/if}
</section>

<style>
  section {
    width: min(100%, 48rem);
    min-height: 0;
    margin: 0 auto 2rem;
    padding: 2rem 2.4rem;
    gap: 1.2rem;
    font-size: 1.08rem;
  }
  .scrolls {
    margin: -4px;
    padding: 4px;
  }
  .scrolls > :global(*) {
    flex-shrink: 0;
  }
  @media (width < 700px), (height < 500px) {
    section {
      margin-bottom: 0;
      padding: 1.2rem;
    }
  }
</style>
