<script lang="ts">
  import { untrack } from "svelte";
  import Confirm, { type Question } from "../../components/Confirm.svelte";
  import Dialog from "../../components/Dialog.svelte";
  import Field from "../../components/Field.svelte";
  import type { Checked, Listener } from "../../generated";
  import { panel } from "../../lib/api";
  import { desk } from "../../lib/desk.svelte";
  import { count } from "../../lib/format";

  interface Props {
    listener: Listener;
    /** The id by which a crowd platform knows them. */
    worker?: string | null;
    checks?: Checked;
    onclose: () => void;
  }
  const { listener, worker, checks, onclose }: Props = $props();

  const { id, code, answered, exclusion_reason, intake, profile: stored } = untrack(() => listener);
  const profile = $state({ ...stored });
  let excluded = $state(exclusion_reason !== null);
  let reason = $state(exclusion_reason ?? "");
  let erasing = $state(false);

  const facts = $derived.by(() => {
    const attempts = count(intake.headphone_attempts, "attempt");
    const check = `${intake.passed_headphone_check ? "passed" : "not passed"}, in ${attempts}`;
    return [
      ...(worker ? [["Worker's id", worker]] : []),
      ...intake.consents.map(({ given_at }) => ["Consent", new Date(given_at).toLocaleString()]),
      ...(intake.headphone_attempts > 0 ? [["Headphone check", check]] : []),
      ...(checks ? [["Checks", `passed ${checks.passed} of ${checks.asked}`]] : []),
      ...intake.replies,
    ];
  });

  const erasure: Question = {
    title: `Erase ${code} for good?`,
    text: `This deletes the listener, their replies, their link and ${count(answered, "graded trial")}, and cannot be undone. It is for a listener who asks to be forgotten; to leave someone out of the analysis, exclude them instead. Copies and exports of the study keep their data.`,
    action: "Erase",
    onconfirm: () => panel.erase(id),
  };

  async function save(): Promise<void> {
    if (await desk.change(() => panel.update(id, profile, excluded ? reason : null))) onclose();
  }
</script>

{#if erasing}
  <Confirm question={erasure} {onclose} />
{:else}
  <Dialog title="Listener {code}" {onclose} onsubmit={save}>
    {#if facts.length > 0}
      <table class="list prose">
        <tbody>
          {#each facts as [what, said], index (index)}<tr
              ><th scope="row">{what}</th><td>{said}</td></tr
            >{/each}
        </tbody>
      </table>
    {/if}
    <div class="columns">
      <Field label="Group" hint="Results can be shown for one group."
        ><input type="text" bind:value={profile.group} /></Field
      >
      <Field label="Experience"><input type="text" bind:value={profile.experience} /></Field>
    </div>
    <Field label="Notes" hint="They never appear in a report or an export."
      ><textarea rows="3" bind:value={profile.notes}></textarea></Field
    >
    <label class="choice"
      ><input type="checkbox" bind:checked={excluded} /> Exclude from the analysis (the grades are kept)</label
    >
    {#if excluded}
      <Field label="Reason" hint="It is printed in the report."
        ><input type="text" required bind:value={reason} /></Field
      >
    {/if}
    {#snippet actions()}
      <button class="primary">Save</button>
      <button type="button" class="danger" onclick={() => (erasing = true)}>Erase…</button>
    {/snippet}
  </Dialog>
{/if}

<style>
  .danger {
    order: -1;
    margin-right: auto;
  }
</style>
