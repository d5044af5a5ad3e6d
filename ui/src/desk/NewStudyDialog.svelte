<script lang="ts">
  import Dialog from "../components/Dialog.svelte";
  import Field from "../components/Field.svelte";
  import type { Method } from "../generated";
  import { shell } from "../lib/api";
  import { desk } from "../lib/desk.svelte";
  import { attempt } from "../lib/notices.svelte";
  import MethodChoice from "./MethodChoice.svelte";

  const { home, onclose }: { home: string; onclose: () => void } = $props();

  let title = $state("");
  let method = $state<Method>("bs1116");
  let parent = $derived(home);

  async function browse(): Promise<void> {
    parent = (await shell.choosePaths("Where to keep the study", { kind: "folder" }))[0] ?? parent;
  }

  const create = (): Promise<boolean> =>
    attempt(async () => desk.open(await shell.create(parent, title.trim(), method)));
</script>

<Dialog title="New study" {onclose} onsubmit={create}>
  <Field label="Title"><input type="text" required bind:value={title} /></Field>
  <MethodChoice {method} onchange={(chosen) => (method = chosen)} />
  <Field label="Keep it in" hint="The study becomes a folder there, with all its audio and grades.">
    <div class="row">
      <input class="grow" type="text" required bind:value={parent} />
      <button type="button" onclick={() => attempt(browse)}>Choose…</button>
    </div>
  </Field>
  {#snippet actions()}
    <button class="primary">Create</button>
  {/snippet}
</Dialog>
