<script lang="ts">
  import { dismiss, notice } from "../lib/notices.svelte";
  import { t } from "../lib/words.svelte";
  import Callout from "./Callout.svelte";
</script>

{#if notice.lines.length > 0}
  <Callout kind={notice.kind} lines={notice.lines}>
    <button type="button" class="quiet" onclick={dismiss}>{t("Dismiss")}</button>
  </Callout>
{/if}
