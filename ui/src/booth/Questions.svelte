<script lang="ts">
  import Field from "../components/Field.svelte";
  import type { ListenerQuestion } from "../generated";
  import { t } from "../lib/words.svelte";
  import Sheet from "./Sheet.svelte";

  interface Props {
    questions: ListenerQuestion[];
    onreplies: (replies: string[]) => void;
  }
  const { questions, onreplies }: Props = $props();

  const replies = $state<Record<number, string>>({});
  let form: HTMLFormElement;

  function send(event?: SubmitEvent): void {
    event?.preventDefault();
    if (form.reportValidity()) onreplies(questions.map((_, index) => replies[index] ?? ""));
  }
</script>

<Sheet title={t("A few questions")} action={t("Go on")} onaction={() => send()}>
  <form class="stack" bind:this={form} onsubmit={send}>
    {#each questions as { text, choices, required }, index (text)}
      {@const label = required ? text : t("{question} (optional)", { question: text })}
      {#if choices.length === 0}
        <Field {label}>
          <input type="text" maxlength="1000" {required} bind:value={replies[index]} />
        </Field>
      {:else}
        <fieldset class="row">
          <legend>{label}</legend>
          {#each choices as choice, place (place)}
            <label class="choice">
              <input
                type="radio"
                name="question-{index}"
                value={choice}
                {required}
                bind:group={replies[index]}
              />
              {choice}
            </label>
          {/each}
        </fieldset>
      {/if}
    {/each}
    <!-- Lets Enter in a field send the form. -->
    <input type="submit" hidden />
  </form>
</Sheet>

<style>
  form {
    overflow-wrap: anywhere;
  }
  fieldset {
    gap: 0.5rem 1.4rem;
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  legend {
    padding: 0 0 0.25rem;
    font-weight: 500;
  }
</style>
