<!-- The experimenter's path through a study: Material, Design, Panel, Results. -->
<script lang="ts">
  import type { Overview } from "../generated";
  import { shell } from "../lib/api";
  import { desk, hasFinished, type Page, PAGES } from "../lib/desk.svelte";
  import { count, fileName } from "../lib/format";
  import { attempt } from "../lib/notices.svelte";
  import { saveAs } from "./results/saving.svelte";
  import DesignPage from "./DesignPage.svelte";
  import MaterialPage from "./material/MaterialPage.svelte";
  import PanelPage from "./panel/PanelPage.svelte";
  import ModelPage from "./results/ModelPage.svelte";
  import ResultsPage from "./results/ResultsPage.svelte";

  const { study }: { study: Overview } = $props();

  const COMPONENTS = {
    Material: MaterialPage,
    Design: DesignPage,
    Panel: PanelPage,
    Results: ResultsPage,
    Model: ModelPage,
  };
  const PageComponent = $derived(COMPONENTS[desk.page]);

  const summaries: Record<Page, string> = $derived.by(() => {
    const { grid, listeners } = study;
    const tested = grid.systems.filter((system) => system.kind === "tested");
    const finished = listeners.filter(hasFinished);
    const trials = listeners.reduce((sum, one) => sum + one.answered, 0);
    return {
      Material: grid.excerpts.length
        ? `${count(grid.excerpts.length, "excerpt")}, ${count(tested.length, "system")}`
        : "None yet",
      Design: study.method_name,
      Panel: listeners.length ? `${finished.length} of ${listeners.length} finished` : "Nobody yet",
      Results: trials
        ? `${count(trials, "trial")} graded`
        : study.has_grades
          ? "Imported means"
          : "No grades yet",
      Model: "Optional",
    };
  });

  async function backUp(folder: string): Promise<void> {
    const lost = await shell.backUp(folder);
    if (lost.length > 0) {
      throw new Error([`The copy has every grade, but lacks audio.`, ...lost].join("\n"));
    }
  }
  // This locale writes a date as 2025-01-31.
  const backupName = (): string =>
    `${fileName(study.folder)} ${new Date().toLocaleDateString("sv")}`;
</script>

<div class="window">
  <nav aria-label="Study">
    <button class="quiet" onclick={() => attempt(() => desk.close())}>‹ All studies</button>
    <h2 title={study.folder}>{study.design.title || fileName(study.folder)}</h2>
    {#each PAGES as page, index (page)}
      <button
        class="step"
        aria-label={page}
        aria-current={desk.page === page ? "page" : undefined}
        onclick={() => desk.go(page)}
      >
        <span class="number">{index + 1}</span>
        <span>{page}<br /><span class="soft small">{summaries[page]}</span></span>
      </button>
    {/each}
    <button
      class="quiet last"
      onclick={() => saveAs("Name a new folder for the copy", backupName(), backUp)}
      >Back up…</button
    >
  </nav>
  <PageComponent {study} />
</div>

<style>
  .window {
    display: grid;
    grid-template: minmax(0, 1fr) / 16.5rem minmax(0, 1fr);
    height: 100%;
  }
  nav {
    display: flex;
    flex-direction: column;
    gap: 0.2rem;
    padding: 1rem 0.7rem;
    border-right: 1px solid var(--line);
    background: var(--surface);
  }
  .quiet {
    align-self: flex-start;
  }
  .last {
    margin-top: auto;
  }
  h2 {
    margin: 0.5rem 0.55rem 1rem;
    overflow-wrap: anywhere;
  }
  .step {
    display: flex;
    align-items: center;
    gap: 0.65rem;
    padding: 0.5rem 0.55rem;
    border: 0;
    line-height: 1.3;
    text-align: left;
    white-space: normal;
  }
  .step:hover {
    background: var(--page);
  }
  .step[aria-current] {
    background: var(--accent-soft);
  }
  .number {
    display: grid;
    flex: none;
    place-content: center;
    width: 1.7rem;
    height: 1.7rem;
    border-radius: 50%;
    background: var(--sunken);
  }
  [aria-current] .number {
    background: var(--accent);
    color: var(--on-accent);
  }
</style>
