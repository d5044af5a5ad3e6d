/** Requests to the server. Each is tried until it arrives, which the booth makes harmless. */

const LONGEST_PAUSE_MILLISECONDS = 4000;
/** A connection that has brought nothing for this long is taken for dead. */
const SILENCE_MILLISECONDS = 25_000;
/** The server's own "later", and a proxy's while the server restarts. */
const PASSING = [408, 429, 502, 503, 504];

/** The server said no, and would do so again. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    words: string,
  ) {
    super(words);
  }
}

export interface Watcher {
  /** How much has arrived, from 0 to 1. */
  onprogress?: (share: number) => void;
  signal?: AbortSignal;
}

export class Line {
  /** How many requests have failed and are being tried again. */
  stalled = $state(0);

  constructor(public secret: string) {}

  async json<Reply>(path: string, body?: unknown): Promise<Reply> {
    return JSON.parse(new TextDecoder().decode(await this.#persist(path, body, {}))) as Reply;
  }

  bytes(path: string, watcher: Watcher): Promise<Uint8Array<ArrayBuffer>> {
    return this.#persist(path, undefined, watcher);
  }

  async #persist(path: string, body: unknown, watcher: Watcher): Promise<Uint8Array<ArrayBuffer>> {
    let failures = 0;
    const recovered = (): void => {
      if (failures > 0) this.stalled -= 1;
      failures = 0;
    };
    for (let pause = 250; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLISECONDS)) {
      try {
        return await this.#attempt(path, body, watcher, recovered);
      } catch (error) {
        const isFinal = error instanceof Refusal && !PASSING.includes(error.status);
        if (isFinal || watcher.signal?.aborted) {
          recovered();
          throw error;
        }
        if (failures++ === 0) this.stalled += 1;
        // At random, so that a class does not come back all at once.
        await new Promise((resolve) => setTimeout(resolve, pause * (0.5 + Math.random())));
      }
    }
  }

  async #attempt(
    path: string,
    body: unknown,
    { onprogress, signal }: Watcher,
    onreply: () => void,
  ): Promise<Uint8Array<ArrayBuffer>> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    let watchdog = setTimeout(abort, SILENCE_MILLISECONDS);
    signal?.addEventListener("abort", abort);
    try {
      signal?.throwIfAborted();
      const response = await fetch(`api/${path}`, {
        method: body === undefined ? "GET" : "POST",
        headers: {
          authorization: `Bearer ${encodeURIComponent(this.secret)}`,
          "content-type": "application/json",
        },
        body: JSON.stringify(body),
        cache: "no-store",
        signal: controller.signal,
      });
      if (!response.ok) throw new Refusal(response.status, await reasonOf(response));
      onreply();
      const length = Number(response.headers.get("content-length"));
      let arrived = 0;
      const counter = new TransformStream<Uint8Array, Uint8Array>({
        transform(chunk, output) {
          clearTimeout(watchdog);
          watchdog = setTimeout(abort, SILENCE_MILLISECONDS);
          arrived += chunk.length;
          if (length > 0) onprogress?.(arrived / length);
          output.enqueue(chunk);
        },
      });
      return new Uint8Array(await new Response(response.body?.pipeThrough(counter)).arrayBuffer());
    } finally {
      clearTimeout(watchdog);
      signal?.removeEventListener("abort", abort);
    }
  }
}

/** A proxy's refusal is a whole page, of which the status says enough. */
async function reasonOf(response: Response): Promise<string> {
  const isPlain = response.headers.get("content-type")?.startsWith("text/plain");
  return isPlain ? response.text() : `HTTP ${response.status}`;
}
