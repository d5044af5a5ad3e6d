<!-- What a MOS, DMOS or preference trial asks, and the answers that it offers. -->
<script lang="ts">
  import Field from "../components/Field.svelte";
  import type { Design, Overview } from "../generated";
  import { decimal } from "../lib/format";

  interface Props {
    study: Overview;
    /** `change` gets the design as it is once earlier changes are saved. */
    onchange: (change: (design: Design) => Partial<Design>) => void;
  }
  const { study, onchange }: Props = $props();
  const { design, rating, has_grades: locked } = $derived(study);

  const MOST_CATEGORIES = 11;
  const set = (changed: Partial<Design>): void => onchange(() => changed);

  const systems = $derived(study.grid.systems.filter(({ kind }) => kind !== "known"));
  const isTooLong = $derived(rating !== null && rating.high - rating.low + 1 > MOST_CATEGORIES);

  function setEnd(end: "low" | "high", field: HTMLInputElement): void {
    if (!rating || !field.reportValidity()) return;
    const [{ low, high }, grade] = [rating, field.valueAsNumber];
    onchange(({ scale }) => ({ scale: { ...(scale ?? { low, high }), [end]: grade } }));
  }

  const listed = (text: string): string[] =>
    text.trim() ? text.split(";").map((label) => label.trim()) : [];
</script>

<section class="card stack">
  <h2>{rating ? "Question and scale" : "Question and pairs"}</h2>
  <Field label="Question" hint="It stands on every trial.">
    <input
      type="text"
      disabled={locked}
      placeholder={study.question}
      value={design.question}
      onchange={(event) => set({ question: event.currentTarget.value.trim() })}
    />
  </Field>
  {#if rating}
    <div class="scale">
      {#each [["low", "Lowest grade"], ["high", "Highest grade"]] as const as [end, label] (end)}
        <Field {label}>
          <input
            type="number"
            required
            disabled={locked}
            value={rating[end]}
            onchange={(event) => setEnd(end, event.currentTarget)}
          />
        </Field>
      {/each}
      <Field
        label="Labels, the worst first"
        hint="Parted by semicolons and spread evenly. Give two for just the ends."
      >
        <input
          type="text"
          disabled={locked}
          placeholder={rating.marks
            .map(({ label }) => label)
            .filter(Boolean)
            .join("; ") || "Unnatural; Natural"}
          value={design.labels.join("; ")}
          onchange={(event) => set({ labels: listed(event.currentTarget.value) })}
        />
      </Field>
    </div>
    <label class="choice">
      <input
        type="checkbox"
        disabled={locked || isTooLong}
        checked={rating.continuous}
        onchange={() => set({ continuous: !design.continuous })}
      />
      A continuous scale in place of categories (always, beyond {MOST_CATEGORIES} points)
    </label>
    <ol class:continuous={rating.continuous} aria-label="The scale">
      {#each rating.marks as { value, label } (value)}
        <li><strong>{decimal(value, Number.isInteger(value) ? 0 : 1)}</strong>{label}</li>
      {/each}
    </ol>
  {:else}
    <Field label="Pairs">
      <select
        disabled={locked}
        value={design.baseline ?? ""}
        onchange={(event) => set({ baseline: event.currentTarget.value || null })}
      >
        <option value="">Every system against every other</option>
        {#each systems as { id, name } (id)}<option value={name}>Each against {name}</option>{/each}
        {#if design.baseline && !systems.some(({ name }) => name === design.baseline)}
          <option value={design.baseline}>Each against {design.baseline}, which is missing</option>
        {/if}
      </select>
    </Field>
    <label class="choice">
      <input
        type="checkbox"
        disabled={locked}
        checked={design.allow_neither}
        onchange={() => set({ allow_neither: !design.allow_neither })}
      />
      Offer “Neither”, so that a listener with no preference need not guess
    </label>
  {/if}
</section>

<style>
  .scale {
    display: grid;
    grid-template-columns: 8rem 8rem minmax(0, 1fr);
    gap: 1rem;
  }
  select {
    align-self: start;
    max-width: 100%;
  }
  ol {
    display: flex;
    gap: 0.4rem;
    margin: 0;
    padding: 0;
  }
  li {
    display: grid;
    flex: 1;
    align-content: start;
    min-width: 0;
    padding: 0.4rem;
    border-radius: 6px;
    background: var(--page);
    text-align: center;
    overflow-wrap: anywhere;
  }
  .continuous {
    gap: 0;
    border-top: 4px solid var(--line-strong);
  }
  .continuous li {
    background: none;
  }
</style>
