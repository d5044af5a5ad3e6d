<script lang="ts" module>
  export interface Question {
    title: string;
    text: string;
    action: string;
    onconfirm: () => Promise<unknown>;
  }
</script>

<script lang="ts">
  import { desk } from "../lib/desk.svelte";
  import Dialog from "./Dialog.svelte";

  const { question, onclose }: { question: Question; onclose: () => void } = $props();

  async function confirm(): Promise<void> {
    if (await desk.change(question.onconfirm)) onclose();
  }
</script>

<Dialog title={question.title} {onclose}>
  <p>{question.text}</p>
  {#snippet actions()}
    <button type="button" class="danger" onclick={confirm}>{question.action}</button>
  {/snippet}
</Dialog>
