import type { Codec, Ladder } from "../../generated";
import { material } from "../../lib/api";
import { sentence } from "../../lib/notices.svelte";

/** Kept while the app runs, since the same encoder is tried again and again. No study fills it in. */
export const own = $state({
  chosen: false,
  name: "",
  command: "",
  suffix: "",
  decoder: "",
  timeout: null as number | null,
});

/** The encoders and bitrates of a dialog. */
export class LadderChoice {
  codecs = $state<Codec[]>([]);
  typedBitrates = $state("");
  /** The codecs that ffmpeg has, or why there is no ffmpeg. */
  present = $state<Codec[]>();
  fault = $state<string>();

  constructor(codecs: Codec[], typedBitrates: string) {
    this.codecs = codecs;
    this.typedBitrates = typedBitrates;
    material.encoders().then(
      (found) => (this.present = found),
      (error) => (this.fault = sentence(error)),
    );
  }

  get takesBitrates(): boolean {
    return !own.chosen || `${own.command} ${own.decoder}`.includes("{bitrate}");
  }

  get ladder(): Ladder {
    const typed = this.takesBitrates ? this.typedBitrates.match(/\d+/g) : null;
    const bitrates_kbps = (typed ?? []).map(Number).filter((it, at, all) => all.indexOf(it) === at);
    if (!own.chosen) return { codecs: [...this.codecs], own: null, bitrates_kbps };
    const { name, command, suffix, timeout } = own;
    const decoder = own.decoder.trim() || null;
    return { codecs: [], own: { name, command, suffix, decoder, timeout }, bitrates_kbps };
  }

  /** How many systems it makes. */
  get systems(): number {
    const bitrates = this.takesBitrates ? this.ladder.bitrates_kbps.length : 1;
    return bitrates * (own.chosen ? 1 : this.fault ? 0 : this.codecs.length);
  }
}
