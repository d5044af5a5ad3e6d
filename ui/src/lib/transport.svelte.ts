import type { Loop, PlayerCommand, PlayerStatus } from "../generated";
import { attempt } from "./notices.svelte";
import { poll } from "./polling.svelte";

const POLL_MILLISECONDS = 40;

export interface Player {
  command(command: PlayerCommand): Promise<void>;
  status(): Promise<PlayerStatus>;
}

/** The screen's side of the player, for one set of loaded stimuli. Create it in a component. */
export class Transport {
  status = $state<PlayerStatus>();
  /** The stimulus chosen last. It changes at once, while the sound follows within a buffer. */
  selected = $state<number>();
  /** Where the loop was last, so that switching it off and on brings it back. */
  #region: Loop | undefined;

  #player: Player;
  #sent = 0;

  constructor(player: Player) {
    this.#player = player;
    poll(POLL_MILLISECONDS, async () => {
      const sentBefore = this.#sent;
      const status = await player.status();
      // An answer from before the last command would undo it on the screen.
      if (sentBefore === this.#sent) this.status = status;
    });
  }

  get duration(): number {
    return this.status?.duration ?? 0;
  }

  get position(): number {
    return this.status?.position ?? 0;
  }

  get loop(): Loop | null {
    return this.status?.loop_region ?? null;
  }

  isPlaying(index: number): boolean {
    return this.selected === index && (this.status?.playing ?? false);
  }

  play(index: number): void {
    this.selected = index;
    this.#send({ command: "play", index });
  }

  togglePause(): void {
    this.selected ??= 0;
    this.#send({ command: "toggle_pause" });
  }

  seek(seconds: number): void {
    this.#send({ command: "seek", seconds });
  }

  setLoop(region: Loop | null): void {
    this.#region = region ?? this.#region;
    if (this.status) this.status.loop_region = region;
    this.#send({ command: "loop", region });
  }

  toggleLoop(): void {
    this.setLoop(this.loop ? null : (this.#region ?? { start: 0, end: this.duration }));
  }

  /** Handles the keys that every player has. Tells whether `key` was one of them. */
  handleKey(key: string): boolean {
    const { start, end } = this.loop ?? { start: 0, end: this.duration };
    const actions: Record<string, () => void> = {
      " ": () => this.togglePause(),
      l: () => this.toggleLoop(),
      arrowleft: () => this.seek(this.position - 1),
      arrowright: () => this.seek(this.position + 1),
      backspace: () => this.seek(start),
      "[": () => this.setLoop({ start: this.position, end }),
      "]": () => this.setLoop({ start, end: this.position }),
    };
    actions[key]?.();
    return key in actions;
  }

  #send(command: PlayerCommand): void {
    this.#sent += 1;
    void attempt(() => this.#player.command(command));
  }
}
