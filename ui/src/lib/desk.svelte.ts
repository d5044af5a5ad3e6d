import type { Listener, Overview, TrainingPage } from "../generated";
import { booth, shell } from "./api";
import { attempt, dismiss } from "./notices.svelte";

export const PAGES = ["Material", "Design", "Panel", "Results", "Model"] as const;
export type Page = (typeof PAGES)[number];

export function hasFinished(listener: Listener): boolean {
  return listener.planned > 0 && listener.answered === listener.planned;
}

/** Where the user is: at the welcome, at a page of the open study, or in the booth. */
class Desk {
  ready = $state(false);
  study = $state.raw<Overview | null>(null);
  /** Two files that are being compared, with no study. */
  pair = $state.raw<{ reference: string; test: string } | null>(null);
  booth = $state(false);
  page = $state<Page>("Material");
  /** Kept while the user looks at other pages, since training takes a while. */
  trained = $state.raw<TrainingPage | null>(null);

  async start(): Promise<void> {
    await attempt(async () => {
      this.booth = await booth.isTaken();
      if (this.booth) this.page = "Panel";
      else await this.#showOpenedStudy();
    });
    this.ready = true;
  }

  go(page: Page): void {
    dismiss();
    this.page = page;
  }

  async open(folder: string): Promise<void> {
    await shell.open(folder);
    this.trained = null;
    dismiss();
    await this.#showOpenedStudy();
  }

  async close(): Promise<void> {
    await shell.close();
    dismiss();
    this.study = this.trained = null;
  }

  async refresh(): Promise<void> {
    this.study = await shell.overview();
  }

  /** Makes a change, and shows the study as it then is. Tells whether it succeeded. */
  async change(action: () => Promise<unknown>): Promise<boolean> {
    dismiss();
    const succeeded = await attempt(action);
    if (!this.booth) await attempt(() => this.refresh());
    return succeeded;
  }

  /** The study is forgotten meanwhile, so that the page holds no name of a system. */
  async enterBooth(code: string, pageAfterwards: Page): Promise<void> {
    await booth.enter(code);
    this.booth = await booth.isTaken();
    dismiss();
    this.study = this.trained = this.pair = null;
    this.page = pageAfterwards;
  }

  async leaveBooth(): Promise<void> {
    dismiss();
    await attempt(() => this.refresh());
    this.booth = false;
  }

  async #showOpenedStudy(): Promise<void> {
    await this.refresh();
    const { has_grades = false, listeners = [] } = this.study ?? {};
    const isRunning = !listeners.every(hasFinished);
    // A booth's computer must not open at the results while listeners are still to come.
    this.page = isRunning ? "Panel" : has_grades ? "Results" : "Material";
  }
}

export const desk = new Desk();
