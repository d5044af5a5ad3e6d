<script lang="ts">
  import Dialog from "../components/Dialog.svelte";
  import Field from "../components/Field.svelte";
  import { attempt } from "../lib/notices.svelte";
  import { t } from "../lib/words.svelte";
  import { useDoor } from "./door";

  const {
    needsPin,
    onclose,
    onleft,
  }: { needsPin: boolean; onclose: () => void; onleft: () => void } = $props();

  const { requests } = useDoor();
  let pin = $state("");

  async function leave(): Promise<void> {
    if (await attempt(async () => requests.leave?.(pin))) onleft();
    pin = "";
  }
</script>

<Dialog title={t("Leave the booth?")} {onclose} onsubmit={leave}>
  <p>{t("Every finished trial is saved. The same listener code goes on from this point.")}</p>
  {#if needsPin}
    <Field label={t("The experimenter's PIN")}
      ><input type="password" autocomplete="off" bind:value={pin} /></Field
    >
  {/if}
  {#snippet actions()}
    <button class="primary">{t("Leave")}</button>
  {/snippet}
</Dialog>
