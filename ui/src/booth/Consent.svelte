<script lang="ts">
  import { t } from "../lib/words.svelte";
  import Sheet from "./Sheet.svelte";

  const { text, onconsent }: { text: string; onconsent: () => void } = $props();

  let agreed = $state(false);
  let box: HTMLInputElement;

  function goOn(): void {
    if (box.reportValidity()) onconsent();
  }
</script>

<Sheet title={t("Your consent")} action={t("Go on")} invited={agreed} onaction={goOn}>
  <p class="prose">{text}</p>
  <label class="choice">
    <input type="checkbox" required bind:this={box} bind:checked={agreed} />
    <strong>{t("I have read this, and I agree to take part")}</strong>
  </label>
  <p class="soft small">{t("If you do not agree, stop here.")}</p>
</Sheet>
