<script lang="ts">
  import Callout from "../components/Callout.svelte";
  import Field from "../components/Field.svelte";
  import type {
    Checks,
    Design,
    Method,
    MethodHint,
    Overview,
    Reception,
    Workload,
  } from "../generated";
  import { design as api } from "../lib/api";
  import { desk } from "../lib/desk.svelte";
  import { count } from "../lib/format";
  import { announce, sentence } from "../lib/notices.svelte";
  import ChecksCard from "./ChecksCard.svelte";
  import MethodChoice from "./MethodChoice.svelte";
  import PageFrame from "./PageFrame.svelte";
  import QuestionCard from "./QuestionCard.svelte";
  import ReceptionCard from "./ReceptionCard.svelte";
  import { METHOD_SETTINGS } from "./methodSettings";

  const { study }: { study: Overview } = $props();
  const { design, method, has_grades: locked } = $derived(study);
  const settings = $derived(METHOD_SETTINGS[method]);

  let workload = $state<Workload>();
  /** Why no plan can be made, such as a baseline that the study lacks. */
  let obstacle = $state("");
  let hint = $state<MethodHint | null>(null);
  let pin = $state("");

  // Neither is worth an error: the booth and the Results page name whatever is wrong.
  $effect(() => {
    void study;
    api.workload().then(
      (found) => ([workload, obstacle] = [found, ""]),
      (error) => ([workload, obstacle] = [undefined, sentence(error)]),
    );
  });
  $effect(() => {
    hint = null;
    if (settings.mayBeUnsuited)
      api.methodHint().then(
        (found) => (hint = found),
        () => undefined,
      );
  });

  type Changed = Event & { currentTarget: HTMLInputElement | HTMLTextAreaElement };

  let lastSave: Promise<unknown> = Promise.resolve();

  /** Saves wait for each other, so that none undoes the one before. */
  function save(change: (design: Design) => Partial<Design>): void {
    const shown = study.design;
    const set = (latest: Design): Promise<void> => api.set({ ...latest, ...change(latest) });
    lastSave = lastSave.then(() => desk.change(() => set(desk.study?.design ?? shown)));
  }

  function saveReception(change: (reception: Reception) => Partial<Reception>): void {
    save(({ reception }) => ({ reception: { ...reception, ...change(reception) } }));
  }

  function saveChecks(change: (checks: Checks) => Partial<Checks>): void {
    save(({ checks }) => ({ checks: { ...checks, ...change(checks) } }));
  }

  /** Saves a field when it is left. */
  function saving(change: (text: string) => Partial<Design>): (event: Changed) => void {
    return ({ currentTarget: field }) => {
      if (!field.reportValidity()) return;
      const changed = change(field.value);
      save(() => changed);
    };
  }

  async function setMethod(chosen: Method): Promise<void> {
    if (chosen !== method) await desk.change(() => api.setMethod(chosen));
  }

  async function setPin(text: string): Promise<void> {
    if (await desk.change(() => api.setPin(text)))
      announce(text ? "The PIN is set." : "The PIN is removed.");
    pin = "";
  }

  const advice = $derived(
    locked
      ? "There are grades, so whatever would change their meaning is locked."
      : "The defaults suit most tests. Changes are saved as you make them.",
  );
</script>

<PageFrame {advice} next="Panel">
  <section class="card stack">
    <h2>Method</h2>
    <MethodChoice {method} disabled={locked} onchange={setMethod} />
    <Callout kind="warning" lines={hint ? [hint.text] : []} />
  </section>

  {#if settings.votesLabel}<QuestionCard {study} onchange={save} />{/if}

  <section class="card stack">
    <h2>Trials</h2>
    <p class="workload" role="status">
      {#if workload?.trials}
        Each listener has <strong>{count(workload.trials, "trial")}</strong> in {count(
          workload.listening_sessions,
          "listening session",
        )}, and needs
        <strong>about {count(Math.max(1, Math.round(workload.minutes)), "minute")}</strong>
        with practice and rests.
        {#if workload.listeners_to_cover > 1}It takes {workload.listeners_to_cover} listeners to
          {design.votes ? "collect all the votes" : "grade everything once"}.{/if}
      {:else if obstacle && study.grid.items.some((item) => item.stimulus)}
        {obstacle}
      {:else}
        Add material to see how long the test takes.
      {/if}
    </p>
    <div class="fields">
      <Field label={settings.repeatsLabel}>
        <input
          type="number"
          required
          min="1"
          max="100"
          disabled={locked}
          value={design.repeats}
          onchange={saving((text) => ({ repeats: Number(text) }))}
        />
      </Field>
      {#if settings.votesLabel}
        <Field label={settings.votesLabel} hint="Those with the fewest are dealt first.">
          <input
            type="number"
            min="1"
            max="10000"
            placeholder="one from each listener"
            value={design.votes}
            onchange={saving((text) => ({ votes: text ? Number(text) : null }))}
          />
        </Field>
      {/if}
      <Field label={settings.shareLabel} hint="Fewer than all are dealt in balanced shares.">
        <input
          type="number"
          min="1"
          max="100000"
          placeholder={design.votes ? "one listening session" : "all"}
          disabled={locked}
          value={design.share}
          onchange={saving((text) => ({ share: text ? Number(text) : null }))}
        />
      </Field>
      <Field label="Practice trials">
        <input
          type="number"
          required
          min="0"
          max="20"
          value={design.practice_trials}
          onchange={saving((text) => ({ practice_trials: Number(text) }))}
        />
      </Field>
      <Field label="Most trials in a listening session">
        <input
          type="number"
          required
          min="1"
          max="1000"
          value={design.trials_per_session}
          onchange={saving((text) => ({ trials_per_session: Number(text) }))}
        />
      </Field>
      <Field label="Minutes of rest between them">
        <input
          type="number"
          required
          min="0"
          max="1440"
          step="any"
          value={+(design.rest_seconds / 60).toFixed(2)}
          onchange={saving((text) => ({ rest_seconds: Math.round(Number(text) * 60) }))}
        />
      </Field>
      {#if settings.hasDifferenceGrades}
        <Field label="An item is easy from an SDG of" hint="Screening sets easy items aside.">
          <input
            type="number"
            required
            min="-4"
            max="0"
            step="0.1"
            value={design.easy_item_sdg}
            onchange={saving((text) => ({ easy_item_sdg: Number(text) }))}
          />
        </Field>
      {/if}
    </div>
    {#if settings.hasDifferenceGrades}
      <label class="choice">
        <input
          type="checkbox"
          disabled={locked}
          checked={design.allow_two_fives}
          onchange={saving(() => ({ allow_two_fives: !design.allow_two_fives }))}
        />
        Allow two 5.0s, so that a listener who hears no difference need not guess
      </label>
    {/if}
    <label class="choice">
      <input
        type="checkbox"
        disabled={locked || !study.needs_reference}
        checked={design.restart_on_switch || !study.needs_reference}
        onchange={saving(() => ({ restart_on_switch: !design.restart_on_switch }))}
      />
      Restart on switch: each button plays from the beginning, which suits short speech
    </label>
  </section>

  {#if settings.votesLabel}<ChecksCard {study} onchange={saveChecks} />{/if}

  <section class="card stack">
    <h2>In the booth</h2>
    <Field label="Instructions">
      <textarea
        rows="9"
        value={design.instructions}
        onchange={saving((instructions) => ({ instructions }))}
      ></textarea>
    </Field>
    <div class="columns">
      <Field label="Attribute to judge">
        <input
          type="text"
          required
          disabled={locked}
          value={design.attribute}
          onchange={saving((attribute) => ({ attribute }))}
        />
      </Field>
      <Field
        label="PIN to leave the booth"
        hint={study.has_pin ? "A PIN is set." : "Without one, a listener can reach these pages."}
      >
        <div class="row">
          <input class="grow" type="password" autocomplete="off" bind:value={pin} />
          <button disabled={!pin.trim()} onclick={() => setPin(pin)}>Set</button>
          {#if study.has_pin}<button onclick={() => setPin("")}>Remove</button>{/if}
        </div>
      </Field>
    </div>
  </section>

  <ReceptionCard reception={design.reception} onchange={saveReception} />

  <section class="card stack">
    <h2>For the report</h2>
    <Field label="Title"
      ><input type="text" value={design.title} onchange={saving((title) => ({ title }))} /></Field
    >
    <Field
      label="Purpose"
      hint="What is tested, and how the excerpts and the listeners were chosen."
    >
      <textarea rows="2" value={design.purpose} onchange={saving((purpose) => ({ purpose }))}
      ></textarea>
    </Field>
    <div class="columns">
      <Field label="Room" hint="Size, background noise, reverberation.">
        <textarea
          rows="3"
          value={design.room_notes}
          onchange={saving((room_notes) => ({ room_notes }))}
        ></textarea>
      </Field>
      <Field label="Equipment" hint="Converter, amplifier, headphones or loudspeakers, level.">
        <textarea
          rows="3"
          value={design.equipment_notes}
          onchange={saving((equipment_notes) => ({ equipment_notes }))}
        ></textarea>
      </Field>
    </div>
  </section>
</PageFrame>

<style>
  .fields {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 0.8rem 1rem;
  }
  .workload {
    padding: 0.6rem 0.9rem;
    border-radius: 6px;
    background: var(--page);
  }
</style>
