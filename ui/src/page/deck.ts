/**
 * Plays one step's stimuli as `crates/player` does, with a raised-cosine dip for whatever would
 * break the waveform. Plain HTTP has no AudioWorklet, so all of it is scheduled ahead on the audio
 * clock, in frames. Nothing here compares stimuli.
 */
import type { Loop, PlayerCommand, PlayerStatus } from "../generated";
import { clamp } from "../lib/format";
import type { Parcel } from "./parcel";

/** As BS.1534 asks. */
const MIN_LOOP_SECONDS = 0.5;
/** The audio thread is at least this far ahead of the clock that the page sees. */
const LEAD_SECONDS = 0.04;
/** A loop is scheduled this far ahead, since a hidden tab's timers can be a second late. */
const HORIZON_SECONDS = 2;

/** One stretch of one stimulus, from a fade up to a fade down. */
interface Pass {
  stimulus: number;
  /** The play position at which it begins. */
  from: number;
  /** Frames of the audio clock. */
  begins: number;
  ends: number;
  source: AudioBufferSourceNode;
  /** Fades it down before its time. */
  cut: GainNode;
}

/** As `Manner` in `crates/player`. */
export interface Manner {
  restarts: boolean;
  toTheEnd: boolean;
}

export class Deck {
  readonly #context: AudioContext;
  readonly #output: AudioNode;
  readonly #buffers: AudioBuffer[];
  readonly #manner: Manner;
  readonly #rise: Float32Array;
  readonly #fall: Float32Array;
  readonly #timer = setInterval(() => this.#advance(), 100);

  #passes: Pass[] = [];
  #playing = false;
  #chosen: number | null = null;
  /** Counts only in a pause. */
  #position = 0;
  #loop: Loop | null = null;
  /** Of the passes that are over. */
  #usage: [frames: number, switches: number][];
  /** Of each stimulus, the first frame that has not sounded yet. */
  #reached: number[];
  #soundedLast: number | undefined;

  constructor(context: AudioContext, output: AudioNode, parcel: Parcel, manner: Manner) {
    const { buffers, fadeSeconds } = parcel;
    [this.#context, this.#output, this.#buffers, this.#manner] = [context, output, buffers, manner];
    const length = Math.max(2, Math.round(fadeSeconds * context.sampleRate));
    const gain = (_: unknown, n: number): number =>
      0.5 - 0.5 * Math.cos((Math.PI * n) / (length - 1));
    this.#rise = Float32Array.from({ length }, gain);
    this.#fall = this.#rise.slice().reverse();
    this.#usage = buffers.map(() => [0, 0]);
    this.#reached = buffers.map(() => 0);
  }

  command(command: PlayerCommand): void {
    this.#advance();
    const wasPlaying = this.#playing;
    const { restarts, toTheEnd } = this.#manner;
    if (toTheEnd && (command.command === "seek" || command.command === "loop")) return;
    const isRestart =
      command.command === "play" && (restarts || (toTheEnd && !this.ended()[command.index]));
    const isPlayingIt = command.command === "play" && wasPlaying && this.#chosen === command.index;
    if (isPlayingIt && !isRestart) return;
    if (command.command === "loop") {
      this.#loop = command.region && this.#fitted(command.region);
      if (!wasPlaying || this.#followsLoopAsItIs()) return;
    }
    const silence = this.#interrupt();
    if (command.command === "play") [this.#chosen, this.#playing] = [command.index, true];
    else if (command.command === "toggle_pause") this.#playing = !wasPlaying;
    else if (command.command === "seek") this.#position = this.#frameAt(command.seconds);
    if (isRestart) this.#position = this.#span()[0];
    if (this.#playing) this.#schedule(silence, this.#position);
    this.#advance();
  }

  status(): Omit<PlayerStatus, "gain_db" | "device_lost"> {
    this.#advance();
    const [rate, now] = [this.#context.sampleRate, this.#now()];
    const pass = this.#playing ? this.#passes[0] : undefined;
    const position = pass ? pass.from + Math.max(0, now - pass.begins) : this.#position;
    return {
      position: position / rate,
      duration: this.#frames / rate,
      stimulus: this.#chosen,
      playing: this.#playing,
      loop_region: this.#loop,
    };
  }

  /** For each button, the seconds that it has sounded and how often it took over. */
  usage(): [number, number][] {
    this.#advance();
    const [pass, now] = [this.#passes[0], this.#now()];
    return this.#usage.map(([frames, switches], stimulus) => {
      const isSounding = pass?.stimulus === stimulus && pass.begins < now;
      const more = isSounding ? now - pass.begins : 0;
      const tookOver = isSounding && this.#soundedLast !== stimulus;
      return [(frames + more) / this.#context.sampleRate, switches + Number(tookOver)];
    });
  }

  /** For each button, whether all of it has sounded. */
  ended(): boolean[] {
    this.#advance();
    return this.#buffers.map((buffer, stimulus) => this.#reached[stimulus] === buffer.length);
  }

  /** Fades out for good. */
  close(): void {
    this.#interrupt();
    this.#playing = false;
    clearInterval(this.#timer);
  }

  /** The length of the stimulus that was chosen last. */
  get #frames(): number {
    return this.#buffers[this.#chosen ?? 0]?.length ?? 0;
  }

  #now(): number {
    return Math.round(this.#context.currentTime * this.#context.sampleRate);
  }

  /** The first frame that can still be changed. */
  #soon(): number {
    const lead = LEAD_SECONDS + (this.#context.baseLatency || 0);
    return this.#now() + Math.ceil(lead * this.#context.sampleRate);
  }

  /** A source that starts a rounding error off a frame is interpolated, and no longer exact. */
  #exact(frame: number): number {
    const rate = this.#context.sampleRate;
    while ((frame / rate) * rate !== frame) frame += 1;
    return frame;
  }

  #frameAt(seconds: number): number {
    return clamp(Math.round(seconds * this.#context.sampleRate), 0, this.#frames);
  }

  #span(): [start: number, end: number] {
    const loop = this.#loop;
    return loop ? [this.#frameAt(loop.start), this.#frameAt(loop.end)] : [0, this.#frames];
  }

  #fitted({ start, end }: Loop): Loop {
    const duration = this.#frames / this.#context.sampleRate;
    const length = Math.min(duration, Math.max(MIN_LOOP_SECONDS, end - start));
    const first = clamp(start, 0, duration - length);
    return { start: first, end: first + length };
  }

  /** If what sounds now ends where the new loop does, only what follows it has to change. */
  #followsLoopAsItIs(): boolean {
    const [pass, soon] = [this.#passes[0], this.#soon()];
    const [start, end] = this.#span();
    if (!pass || pass.ends <= soon || pass.from + pass.ends - pass.begins !== end) return false;
    if (pass.from + Math.max(0, soon - pass.begins) < start) return false;
    for (const later of this.#passes.splice(1)) cancel(later);
    return true;
  }

  /** Fades down as soon as can be. Gives the frame of the silence, and notes its play position. */
  #interrupt(): number {
    const soon = this.#soon();
    const waiting = this.#passes.filter((pass) => pass.begins >= soon);
    waiting.forEach(cancel);
    this.#passes = this.#passes.filter((pass) => pass.begins < soon);
    const [pass, fade] = [this.#passes.at(-1), this.#fall.length];
    const silence = this.#exact(soon + fade);
    const isCut = pass !== undefined && pass.ends > silence;
    if (isCut) {
      this.#fade(pass.cut, this.#fall, silence - fade);
      pass.ends = silence;
    }
    if (this.#playing) {
      const reached = pass ? pass.from + pass.ends - pass.begins : this.#position;
      this.#position = isCut ? reached : (waiting[0]?.from ?? reached);
    }
    return Math.max(soon, pass?.ends ?? 0);
  }

  /** Counts the passes that are over, and schedules those that a loop needs next. */
  #advance(): void {
    const now = this.#now();
    const horizon = now + HORIZON_SECONDS * this.#context.sampleRate;
    for (
      let last;
      this.#playing && this.#loop && (last = this.#passes.at(-1)) && last.ends < horizon;
    ) {
      this.#schedule(Math.max(last.ends, this.#soon()), this.#span()[0]);
    }
    for (let pass; (pass = this.#passes[0]) && pass.ends <= now; this.#passes.shift()) {
      const [frames = 0, switches = 0] = this.#usage[pass.stimulus] ?? [];
      const tookOver = this.#soundedLast !== pass.stimulus;
      this.#usage[pass.stimulus] = [frames + pass.ends - pass.begins, switches + Number(tookOver)];
      this.#soundedLast = pass.stimulus;
      const reached = this.#reached[pass.stimulus] ?? 0;
      if (pass.from <= reached)
        this.#reached[pass.stimulus] = Math.max(reached, pass.from + pass.ends - pass.begins);
      cancel(pass);
    }
    if (this.#playing && this.#passes.length === 0) [this.#playing, this.#position] = [false, 0];
  }

  #schedule(notBefore: number, position: number): void {
    const [context, rate, fade] = [this.#context, this.#context.sampleRate, this.#fall.length];
    const [start, end] = this.#span();
    const from = position >= start && position < end - fade ? position : start;
    const stimulus = (this.#chosen ??= 0);
    const begins = this.#exact(notBefore);
    const ends = begins + end - from;
    // Each fade has a node of its own, since curves on one parameter may not overlap. Outside the
    // fades all three are exactly 1, which keeps every bit.
    const [up, down, cut] = [
      new GainNode(context, { gain: 0 }),
      new GainNode(context),
      new GainNode(context),
    ];
    this.#fade(up, this.#rise, begins);
    this.#fade(down, this.#fall, Math.max(begins, ends - fade));
    const source = new AudioBufferSourceNode(context, { buffer: this.#buffers[stimulus] });
    source.connect(up).connect(down).connect(cut).connect(this.#output);
    source.start(begins / rate, from / rate);
    source.stop(ends / rate);
    this.#passes.push({ stimulus, from, begins, ends, source, cut });
  }

  #fade(node: GainNode, curve: Float32Array, frame: number): void {
    const rate = this.#context.sampleRate;
    node.gain.setValueCurveAtTime(curve, frame / rate, (curve.length - 1) / rate);
  }
}

function cancel({ source, cut }: Pass): void {
  source.stop();
  cut.disconnect();
}
