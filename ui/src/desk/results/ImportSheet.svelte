<script lang="ts">
  import type { ImportSheet, ImportSheetColumn } from "../../generated";
  import { ROLES } from "./importing";

  interface Props {
    sheet: ImportSheet;
    onrole: (column: ImportSheetColumn, role: string) => void;
  }
  const { sheet, onrole }: Props = $props();

  const shownRows = $derived(sheet.columns[0]?.cells.length ?? 0);
  const rest = $derived(
    [
      sheet.rows > shownRows && `The first ${shownRows} of ${sheet.rows} rows.`,
      sheet.further_columns > 0 && `${sheet.further_columns} further columns are not shown.`,
    ].filter(Boolean),
  );
</script>

<div>
  <div class="sheet">
    <table class="list small" aria-label="The file's first rows">
      <thead>
        <tr>
          {#each sheet.columns as column (column.address)}
            <td>
              <select
                aria-label="What {column.address} holds"
                class:soft={!column.role}
                value={column.role ?? ""}
                onchange={(event) => onrole(column, event.currentTarget.value)}
              >
                <option value="">No role</option>
                {#each Object.entries(ROLES) as [role, label] (role)}
                  <option value={role}>{label}</option>
                {/each}
              </select>
            </td>
          {/each}
        </tr>
        <tr>
          {#each sheet.columns as column (column.address)}
            <th scope="col" title={column.address}>{column.address}</th>
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each { length: shownRows }, row}
          <tr>
            {#each sheet.columns as column (column.address)}
              <td class:soft={!column.role}>{column.cells[row]}</td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  {#if rest.length > 0}<p class="soft small">{rest.join(" ")}</p>{/if}
</div>

<style>
  .sheet {
    margin-bottom: 0.25rem;
    overflow-x: auto;
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  table.list :is(th, td) {
    max-width: 14rem;
    padding-block: 0.2rem;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  table.list thead td {
    padding-top: 0.5rem;
    border-bottom: 0;
  }
  select {
    width: 9rem;
    padding-block: 0.25rem;
  }
  select.soft {
    color: var(--ink-soft);
  }
</style>
