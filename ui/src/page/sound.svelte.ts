/** The booth's sound in a browser: fetches each step's stimuli, and the next step's meanwhile. */
import type { Sound } from "../booth/door";
import type { BoothView, CheckSignal, Played, PlayerCommand, PlayerStatus } from "../generated";
import { Deck, type Manner } from "./deck";
import type { Line } from "./line.svelte";
import { deviceRate, Output } from "./output";
import { openParcel, type Parcel } from "./parcel";

const WAVEFORM_COLUMNS = 900;
const IDLE = { position: 0, duration: 0, stimulus: null, playing: false, loop_region: null };

class Download {
  share = $state(0);
  readonly controller = new AbortController();
  readonly bytes: Promise<Uint8Array<ArrayBuffer>>;

  constructor(
    line: Line,
    readonly name: string,
  ) {
    const onprogress = (share: number): number => (this.share = share);
    this.bytes = line.bytes(`sounds/${name}`, { onprogress, signal: this.controller.signal });
    // Whoever needs these sounds hears of a failure. Nobody may ever need them.
    this.bytes.catch(() => undefined);
  }
}

interface Loaded {
  at: string;
  parcel: Parcel;
  peaks: number[];
  deviceRate: number;
}

export class BrowserSound implements Sound {
  /** What the listener is waiting for. */
  awaited = $state.raw<Download>();
  /** The names of the sounds of the step last told, and of the one after it. */
  offered: { sounds: string | null; ahead: string | null } = { sounds: null, ahead: null };

  readonly #line: Line;
  #output: Output | undefined;
  #deck: Deck | undefined;
  #loaded: Loaded | undefined;
  #ahead: Download | undefined;
  #noises: Record<number, Parcel> = {};
  #checkSignal: CheckSignal | null = null;
  #gain = 0;
  #underruns = 0;
  #dropouts = 0;

  constructor(line: Line) {
    this.#line = line;
    setInterval(() => this.#countDropouts(), 250);
  }

  async load({ at, gain_db, briefing, step }: BoothView): Promise<number[]> {
    const { sounds, ahead } = this.offered;
    this.setGain(gain_db);
    if (this.#loaded?.at !== at) {
      this.#deck?.close();
      this.#deck = this.#loaded = undefined;
      this.#checkSignal = null;
      if (sounds !== null) {
        const parcel = await this.#fetch(sounds);
        const toTheEnd = briefing.hear_to_end && step.step === "trial";
        this.#put(parcel, { restarts: briefing.restart_on_switch, toTheEnd });
        const peaks = toTheEnd ? [] : peaksOf(parcel.buffers[0]);
        this.#loaded = { at, parcel, peaks, deviceRate: deviceRate() };
      }
    }
    if (ahead !== null && ahead !== this.#ahead?.name) {
      this.#ahead?.controller.abort();
      this.#ahead = new Download(this.#line, ahead);
    }
    return this.#loaded?.peaks ?? [];
  }

  async playCheck(signal: CheckSignal | null): Promise<void> {
    this.#checkSignal = signal;
    this.#deck?.close();
    if (signal === null) return;
    void this.#output?.context.resume();
    const parcel =
      signal.signal === "noise"
        ? (this.#noises[signal.channel] ??= await this.#fetch(`noise-${signal.channel}`))
        : this.#loaded?.parcel;
    if (!parcel || this.#checkSignal !== signal) return;
    this.#put(parcel, { restarts: false, toTheEnd: false });
    await this.command({ command: "loop", region: { start: 0, end: Infinity } });
    await this.command({ command: "play", index: 0 });
  }

  async command(command: PlayerCommand): Promise<void> {
    // A phone stops the context for a call or a locked screen, and only a touch may start it again.
    void this.#output?.context.resume();
    this.#deck?.command(command);
  }

  async status(): Promise<PlayerStatus> {
    return { ...(this.#deck?.status() ?? IDLE), gain_db: this.#gain, device_lost: false };
  }

  setGain(decibels: number): void {
    this.#gain = decibels;
    this.#output?.setGain(decibels);
  }

  played(): Played | null {
    if (!this.#loaded || !this.#deck) return null;
    this.#countDropouts();
    return {
      at: this.#loaded.at,
      stimuli: this.#deck.usage(),
      ended: this.#deck.ended(),
      device_rate: this.#loaded.deviceRate,
      gain_db: this.#gain,
      dropouts: this.#output?.underruns() === null ? null : this.#dropouts,
    };
  }

  async #fetch(name: string): Promise<Parcel> {
    const ahead = this.#ahead?.name === name ? this.#ahead : undefined;
    if (ahead) this.#ahead = undefined;
    const afresh = (): Promise<Uint8Array<ArrayBuffer>> =>
      (this.awaited = new Download(this.#line, name)).bytes;
    try {
      this.awaited = ahead;
      return await openParcel(await (ahead?.bytes.catch(afresh) ?? afresh()));
    } finally {
      this.awaited = undefined;
    }
  }

  #put(parcel: Parcel, manner: Manner): void {
    const [first] = parcel.buffers;
    if (!first) return;
    if (!this.#output?.suits(first)) {
      this.#output?.close();
      this.#output = undefined;
    }
    this.#output ??= new Output(first.sampleRate, first.numberOfChannels);
    this.#output.setGain(this.#gain);
    this.#deck?.close();
    this.#deck = new Deck(this.#output.context, this.#output.gain, parcel, manner);
    [this.#underruns, this.#dropouts] = [this.#output.underruns() ?? 0, 0];
  }

  /** An underrun in a pause cannot be heard. */
  #countDropouts(): void {
    const underruns = this.#output?.underruns() ?? 0;
    if (this.#deck?.status().playing) this.#dropouts += Math.max(0, underruns - this.#underruns);
    this.#underruns = underruns;
  }
}

/** The largest magnitude, in any channel, in each of a row of equal stretches. */
function peaksOf(buffer: AudioBuffer | undefined): number[] {
  if (!buffer) return [];
  const peaks = new Float32Array(Math.min(WAVEFORM_COLUMNS, buffer.length));
  const samples = new Float32Array(buffer.length);
  for (let channel = 0; channel < buffer.numberOfChannels; channel++) {
    buffer.copyFromChannel(samples, channel);
    for (let frame = 0; frame < samples.length; frame++) {
      const column = Math.floor((frame * peaks.length) / samples.length);
      peaks[column] = Math.max(peaks[column] ?? 0, Math.abs(samples[frame] ?? 0));
    }
  }
  return [...peaks];
}
