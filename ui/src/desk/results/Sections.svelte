<!-- Shows what the report crate made, and tells which item was opened or which plot is to be saved. -->
<script lang="ts">
  import "../../../../crates/report/assets/report.css";
  import type { HtmlSection, ItemId } from "../../generated";

  interface Props {
    sections: HtmlSection[];
    onitem?: (item: ItemId) => void;
    onplot: (plot: string) => void;
  }
  const { sections, onitem, onplot }: Props = $props();

  let report: HTMLElement;

  $effect(() => {
    void sections;
    for (const row of report.querySelectorAll<HTMLElement>("tr[data-item]"))
      row.tabIndex = onitem ? 0 : -1;
    for (const figure of report.querySelectorAll<HTMLElement>("[data-plot]:not(:has(button))")) {
      const button = Object.assign(document.createElement("button"), {
        className: "quiet small",
        textContent: "Save as SVG…",
      });
      button.addEventListener("click", () => onplot(figure.dataset.plot ?? ""));
      figure.append(button);
    }
  });

  function open(event: MouseEvent | KeyboardEvent): void {
    if (event instanceof KeyboardEvent && event.key !== "Enter") return;
    const item =
      event.target instanceof Element &&
      event.target.closest("[data-item]")?.getAttribute("data-item");
    if (!item) return;
    event.preventDefault();
    onitem?.(Number(item));
  }
</script>

<div
  class="report card"
  class:openable={onitem}
  role="presentation"
  bind:this={report}
  onclick={open}
  onkeydown={open}
>
  {#each sections as section (section.id)}
    <!-- eslint-disable-next-line svelte/no-at-html-tags -- The report's templates escape all that users typed. -->
    {@html section.html}
  {/each}
</div>

<style>
  /* WebKit rounds a full width up, and then shows a scroll bar. */
  .report :global(table) {
    width: calc(100% - 2px);
  }
  .openable :global([data-item]) {
    cursor: pointer;
  }
  .openable :global(tr[data-item]:hover) {
    background: var(--accent-soft);
  }
</style>
