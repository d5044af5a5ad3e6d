<!-- What a crowd worker needs in order to be paid. -->
<script lang="ts">
  import type { Completion } from "../generated";
  import { t } from "../lib/words.svelte";

  const { code, redirect }: Completion = $props();

  const TIME_TO_READ_MILLISECONDS = 3000;

  // A code must stay until it has been copied.
  $effect(() => {
    if (!redirect || code) return;
    const timer = setTimeout(() => location.assign(redirect), TIME_TO_READ_MILLISECONDS);
    return () => clearTimeout(timer);
  });
</script>

{#if code}<p>{t("Your completion code:")} <strong>{code}</strong></p>{/if}
{#if redirect}
  <p>
    <a href={redirect} rel="external noreferrer">{t("Return to the site that sent you here")}</a>
  </p>
{:else}
  <p class="soft">{t("You can close this page.")}</p>
{/if}

<style>
  strong {
    font-size: 1.5rem;
    overflow-wrap: anywhere;
    -webkit-user-select: all;
    user-select: all;
  }
  a {
    color: var(--accent);
  }
</style>
