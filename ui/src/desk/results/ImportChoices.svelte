<script lang="ts">
  import Field from "../../components/Field.svelte";
  import type { ImportOptions, ImportSheet } from "../../generated";
  import { systemsOf } from "./importing";

  interface Props {
    options: ImportOptions;
    sheet: ImportSheet | null;
    onchange: () => void;
  }
  let { options = $bindable(), sheet, onchange }: Props = $props();

  let low = $state<number | null>(null);
  let high = $state<number | null>(null);
  const filter = $state({ address: "", wanted: true, value: "" });
  const anchors = $state(["", ""]);

  const filterable = $derived(sheet?.columns.filter((column) => column.values.length > 1) ?? []);
  const values = $derived(filterable.find((one) => one.address === filter.address)?.values ?? []);
  const systems = $derived(systemsOf(sheet));

  function changed(): void {
    if (!values.includes(filter.value)) filter.value = values[0] ?? "";
    const rows = filter.address ? { [filter.address]: [filter.value] } : {};
    options.only = filter.wanted ? rows : {};
    options.except = filter.wanted ? {} : rows;
    options.scale = low === null || high === null ? null : { low, high };
    options.anchors = anchors.filter(Boolean);
    options.listener ||= null;
    options.heading_pattern ||= null;
    options.pattern ||= null;
    options.reference ||= null;
    onchange();
  }
</script>

<div class="stack" onchange={changed}>
  <div class="main">
    <Field label="Method">
      <select bind:value={options.method}>
        <option value={null}>As the files say</option>
        <option value="bs1116">BS.1116</option>
        <option value="mushra">MUSHRA</option>
        <option value="abx">ABX</option>
        <option value="mos">MOS</option>
        <option value="dmos">DMOS</option>
        <option value="preference">Preference</option>
      </select>
    </Field>
    <Field label="Scale that the listeners saw">
      <span class="parts">
        <input type="number" step="any" aria-label="Lowest grade" bind:value={low} />
        to
        <input type="number" step="any" aria-label="Highest grade" bind:value={high} />
      </span>
    </Field>
    {#if filterable.length > 0}
      <Field label="Rows">
        <span class="parts">
          <select aria-label="Choose rows by" bind:value={filter.address}>
            <option value="">All</option>
            {#each filterable as { address } (address)}
              <option value={address}>Where {address}</option>
            {/each}
          </select>
          {#if filter.address}
            <select aria-label="Take or leave them" class="verb" bind:value={filter.wanted}>
              <option value={true}>is</option>
              <option value={false}>is not</option>
            </select>
            <select aria-label="Value of the rows" bind:value={filter.value}>
              {#each values as value (value)}<option {value}>{value}</option>{/each}
            </select>
          {/if}
        </span>
      </Field>
    {/if}
  </div>

  <details>
    <summary>More choices</summary>
    <div class="more">
      <Field label="Headings name the items">
        <input
          type="text"
          placeholder={"{excerpt}_{system}"}
          bind:value={options.heading_pattern}
        />
      </Field>
      <Field label="One column names the items">
        <input type="text" placeholder={"{system}/{excerpt}"} bind:value={options.pattern} />
      </Field>
      <Field label="Further columns are">
        <select bind:value={options.columns}>
          <option value={null}>As the files say</option>
          <option value="listeners">Listeners</option>
          <option value="metrics">Metrics</option>
        </select>
      </Field>
      <Field label="Listener, if unnamed">
        <input type="text" bind:value={options.listener} />
      </Field>
      <Field label="Hidden reference">
        <input type="text" list="import-systems" bind:value={options.reference} />
      </Field>
      {#each ["Anchor", "Second anchor"] as label, index (label)}
        <Field {label}
          ><input type="text" list="import-systems" bind:value={anchors[index]} /></Field
        >
      {/each}
      <label class="choice audio">
        <input type="checkbox" bind:checked={options.without_audio} /> Leave out the audio
      </label>
    </div>
    <datalist id="import-systems">
      {#each systems as system (system)}<option value={system}></option>{/each}
    </datalist>
  </details>
</div>

<style>
  .main,
  .more {
    display: grid;
    grid-template-columns: repeat(4, minmax(0, 1fr));
    gap: 0.75rem 1rem;
  }
  .main > :global(:nth-child(3)) {
    grid-column: span 2;
  }
  .more {
    margin-top: 0.75rem;
  }
  .parts {
    display: flex;
    align-items: center;
    gap: 0.5rem;
  }
  .parts > * {
    flex: 1;
    width: 0;
  }
  .parts > .verb {
    flex: 0 0 6rem;
  }
  summary {
    width: fit-content;
    cursor: pointer;
  }
  .audio {
    align-self: end;
    height: 2.5rem;
  }
</style>
