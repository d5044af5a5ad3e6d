<!-- The trials that tell whether a listener whom nobody watches is listening. -->
<script lang="ts">
  import Field from "../components/Field.svelte";
  import type { Checks, KnownAnswer, Overview } from "../generated";

  interface Props {
    study: Overview;
    /** `change` gets the checks as they are once earlier changes are saved. */
    onchange: (change: (checks: Checks) => Partial<Checks>) => void;
  }
  const { study, onchange }: Props = $props();
  const { rating, has_grades: locked } = $derived(study);
  const { checks } = $derived(study.design);

  const KNOWN_TRIALS = 6;
  const COUNTS = [
    ["attention_trials", "Attention trials", "Each names the answer to give."],
    ["known_trials", "Trials with a known answer", "They look like any other."],
    ["tolerated_percent", "Misses tolerated, in %", "Whoever misses more is left out."],
  ] as const;

  const others = $derived(
    study.grid.systems.filter(({ name }) => !checks.known.some(({ system }) => system === name)),
  );

  /** The reference should do well. Any other system is likelier to be one that was made bad. */
  function add(list: HTMLSelectElement): void {
    const system = others.find(({ name }) => name === list.value);
    list.value = "";
    if (!system) return;
    const { low, high } = rating ?? { low: 0, high: 1 };
    const leeway = rating ? Math.round((high - low) / 4) : 0;
    const answer =
      system.kind === "hidden_reference"
        ? { low: high - leeway, high }
        : { low, high: low + leeway };
    onchange(({ known, known_trials }) => ({
      known: [...known, { system: system.name, ...answer }],
      known_trials: known_trials || KNOWN_TRIALS,
    }));
  }

  function edit(system: string, changed: Partial<KnownAnswer>): void {
    onchange(({ known }) => ({
      known: known.map((one) => (one.system === system ? { ...one, ...changed } : one)),
    }));
  }

  function remove(system: string): void {
    onchange(({ known, known_trials }) => {
      const left = known.filter((one) => one.system !== system);
      return { known: left, known_trials: left.length > 0 ? known_trials : 0 };
    });
  }

  /** Passes a field's number on, if it is a valid one. */
  function taking(use: (value: number) => void) {
    return ({ currentTarget: field }: { currentTarget: HTMLInputElement }): void => {
      if (field.reportValidity()) use(field.valueAsNumber);
    };
  }
</script>

<section class="card stack">
  <div>
    <h2>Checks</h2>
    <p class="soft">
      For listeners whom nobody watches. Each listener gets these mixed in, and they enter no
      result. It takes about {rating ? 12 : 24} in all to catch nearly everyone who guesses.
    </p>
  </div>
  <div class="columns">
    {#each COUNTS as [key, label, hint] (key)}
      <Field {label} {hint}>
        <input
          type="number"
          required
          min="0"
          max={key === "tolerated_percent" ? 99 : 100}
          disabled={(locked && key !== "tolerated_percent") ||
            (key === "known_trials" && checks.known.length === 0)}
          value={checks[key]}
          onchange={taking((count) => onchange(() => ({ [key]: count })))}
        />
      </Field>
    {/each}
  </div>

  {#each checks.known as known (known.system)}
    {@const { system } = known}
    <div class="row">
      <strong>{system}</strong>
      {#if rating}
        {#each [["low", "should be graded from", "Lowest"], ["high", "to", "Highest"]] as const as [end, words, name] (end)}
          {words}
          <input
            type="number"
            required
            step="any"
            min={rating.low}
            max={rating.high}
            aria-label="{name} right grade for {system}"
            disabled={locked}
            value={known[end]}
            onchange={taking((grade) => edit(system, { [end]: grade }))}
          />
        {/each}
      {:else}
        <select
          aria-label="Right answer for {system}"
          disabled={locked}
          value={known.low}
          onchange={({ currentTarget: { value } }) => edit(system, { low: +value, high: +value })}
        >
          <option value={0}>should lose</option>
          <option value={1}>should win</option>
        </select>
      {/if}
      {#if !locked}
        <button class="quiet" aria-label="Remove {system}" onclick={() => remove(system)}
          >Remove</button
        >
      {/if}
    </div>
  {/each}
  {#if !locked && others.length > 0}
    <select
      class="adding"
      aria-label="Add a system with a known answer"
      onchange={(event) => add(event.currentTarget)}
    >
      <option value="">Add a system with a known answer…</option>
      {#each others as { id, name } (id)}<option value={name}>{name}</option>{/each}
    </select>
  {/if}
</section>

<style>
  .row input {
    width: 5rem;
  }
  strong {
    overflow-wrap: anywhere;
  }
  .adding {
    align-self: start;
    max-width: 100%;
  }
</style>
