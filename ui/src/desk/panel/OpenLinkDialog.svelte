<script lang="ts">
  import Dialog from "../../components/Dialog.svelte";
  import Field from "../../components/Field.svelte";
  import { remote } from "../../lib/api";
  import { attempt } from "../../lib/notices.svelte";

  const { onclose }: { onclose: () => void } = $props();

  let [places, minutes] = $state([20, 60]);
  let [parameter, code, redirect] = $state(["", "", ""]);

  async function make(): Promise<void> {
    const terms = {
      places,
      abandon_minutes: minutes,
      worker_parameter: parameter.trim() || null,
      completion: { code: code.trim() || null, redirect: redirect.trim() || null },
    };
    if (await attempt(() => remote.openLink(terms))) onclose();
  }
</script>

<Dialog title="One link for many volunteers" {onclose} onsubmit={make}>
  <div class="columns">
    <Field label="Places"
      ><input type="number" required min="1" max="100000" bind:value={places} /></Field
    >
    <Field label="Minutes until an abandoned place is free" hint="The design's rest comes on top.">
      <input type="number" required min="1" max="525600" bind:value={minutes} />
    </Field>
  </div>
  <p class="soft">The rest is for a crowd platform, and may stay empty.</p>
  <div class="columns">
    <Field label="Parameter with the worker's id" hint="It keeps anyone from taking part twice.">
      <input type="text" placeholder="PROLIFIC_PID" bind:value={parameter} />
    </Field>
    <Field label="Completion code" hint="Shown after the last trial."
      ><input type="text" bind:value={code} /></Field
    >
  </div>
  <Field label="Address to return to"
    ><input type="url" placeholder="https://" bind:value={redirect} /></Field
  >
  {#snippet actions()}
    <button class="primary">Make the link</button>
  {/snippet}
</Dialog>
