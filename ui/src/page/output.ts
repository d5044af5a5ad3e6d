/** The browser's way to the sound device, at the rate of the stimuli. */
import { t } from "../lib/words.svelte";

/** A step in gain would click. */
const GLIDE_SECONDS = 0.02;

/** What some browsers have beyond the standard. */
interface Counting {
  playbackStats?: { underrunEvents?: number };
}

export class Output {
  readonly context: AudioContext;
  readonly gain: GainNode;
  #level = 1;

  constructor(
    sampleRate: number,
    readonly channels: number,
  ) {
    // Otherwise an iPhone's silent switch mutes the page.
    if ("audioSession" in navigator)
      Object.assign(navigator.audioSession as object, { type: "playback" });
    // Larger buffers than the default's, since a dropout costs more here than a few milliseconds.
    this.context = new AudioContext({ sampleRate, latencyHint: 0.04 });
    const { destination } = this.context;
    if (channels > 2) {
      if (channels > destination.maxChannelCount) {
        void this.context.close();
        throw new Error(
          t("This test has {channels} channels, and your output has fewer.", { channels }),
        );
      }
      Object.assign(destination, { channelCount: channels, channelInterpretation: "discrete" });
    }
    this.gain = new GainNode(this.context);
    this.gain.connect(destination);
  }

  suits({ sampleRate, numberOfChannels }: AudioBuffer): boolean {
    const isAlike = Math.max(2, numberOfChannels) === Math.max(2, this.channels);
    return isAlike && sampleRate === this.context.sampleRate;
  }

  /** 0 dB changes no bit. */
  setGain(decibels: number): void {
    const [level, now] = [10 ** (decibels / 20), this.context.currentTime];
    if (level === this.#level) return;
    const { gain } = this.gain;
    gain.cancelScheduledValues(now).setValueAtTime(this.#level, now);
    gain.linearRampToValueAtTime(level, now + GLIDE_SECONDS);
    this.#level = level;
  }

  /** How often the device has run dry so far, or null if the browser does not tell. */
  underruns(): number | null {
    return (this.context as Counting).playbackStats?.underrunEvents ?? null;
  }

  /** Lets a fade end first. */
  close(): void {
    setTimeout(() => void this.context.close(), 500);
  }
}

/** A context that is not given a rate takes the device's. */
export function deviceRate(): number {
  const probe = new AudioContext();
  void probe.close();
  return probe.sampleRate;
}
