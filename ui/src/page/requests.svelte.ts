/** The booth's requests in a browser. They go to the server one at a time, in their order. */
import type { Requests } from "../booth/door";
import type * as T from "../generated";
import { type Line, Refusal } from "./line.svelte";
import type { BrowserSound } from "./sound.svelte";

const CONFLICT = 409;

export class BrowserRequests implements Requests {
  completion = $state.raw<T.Completion>();
  /** True from a trial that turned out to have another answer already, until the next step. */
  wasOvertaken = $state(false);

  readonly #line: Line;
  readonly #sound: BrowserSound;
  #lastInOrder: Promise<unknown> = Promise.resolve();
  #latest: T.BoothRequest | undefined;
  #view: T.BoothView | undefined;
  #readiness: { asked: string; reply: Promise<T.Readiness> } | undefined;

  constructor(line: Line, sound: BrowserSound) {
    [this.#line, this.#sound] = [line, sound];
  }

  ask(request: Parameters<Requests["ask"]>[0]): Promise<T.BoothView> {
    this.#latest = request;
    if (request.ask === "set_gain") this.#sound.setGain(request.gain_db);
    // Counted now: the sound may play on while the line is down.
    const played = this.#sound.played();
    return this.#inOrder(async () => {
      // Of a level that is being dragged, only the last needs storing.
      const isOutdated =
        request.ask === "set_gain" && this.#latest !== request && this.#latest?.ask === "set_gain";
      if (isOutdated && this.#view) return this.#view;
      try {
        const view = await this.#tell({ request, played });
        this.wasOvertaken = false;
        return view;
      } catch (error) {
        if (request.ask !== "answer" || !(error instanceof Refusal) || error.status !== CONFLICT)
          throw error;
        const view = await this.#tell({ request: { ask: "view" }, played: null });
        if (view.at === request.at) throw error;
        this.wasOvertaken = true;
        return view;
      }
    });
  }

  /** The screen asks ten times a second, and the server hears of it only when something changed. */
  readiness(response: T.Response): Promise<T.Readiness> {
    const played = this.#sound.played();
    const asked = JSON.stringify([
      response,
      played?.at,
      played?.stimuli.map(([seconds]) => seconds > 0),
      played?.ended,
    ]);
    if (this.#readiness?.asked !== asked) {
      const body: T.Asked = { request: { ask: "readiness", response }, played };
      const reply = this.#inOrder(() => this.#line.json<T.Readiness>("ask", body));
      // After a refusal the answer is let through, so that its own refusal tells the listener why.
      this.#readiness = {
        asked,
        reply: reply.catch((): T.Readiness => ({ heard: [], missing: null })),
      };
    }
    return this.#readiness.reply;
  }

  async #tell(asked: T.Asked): Promise<T.BoothView> {
    const { view, sounds, ahead, completion } = await this.#line.json<T.Told>("ask", asked);
    this.#sound.offered = { sounds, ahead };
    this.completion = completion;
    return (this.#view = view);
  }

  #inOrder<Reply>(action: () => Promise<Reply>): Promise<Reply> {
    const reply = this.#lastInOrder.then(action);
    this.#lastInOrder = reply.catch(() => undefined);
    return reply;
  }
}
