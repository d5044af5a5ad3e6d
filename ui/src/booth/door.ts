/** All that the booth's screens need of the program around them, be it the app or a browser. */
import { getContext, setContext } from "svelte";
import type * as T from "../generated";
import type { Player } from "../lib/transport.svelte";

export interface Requests {
  ask(request: Exclude<T.BoothRequest, { ask: "readiness" }>): Promise<T.BoothView>;
  readiness(response: T.Response): Promise<T.Readiness>;
  /** A browser has no booth to leave. */
  leave?(pin: string): Promise<void>;
}

export interface Sound extends Player {
  /** Makes a step's stimuli ready to play, and gives the waveform of its open reference. */
  load(view: T.BoothView): Promise<number[]>;
  playCheck(signal: T.CheckSignal | null): Promise<void>;
  /** A browser plays to the system's output, and has none to choose or lose. */
  devices?: Devices;
}

export interface Devices {
  /** Tries to get a lost output back. Tells why there is still none. */
  reconnect(): Promise<string | null>;
  outputs(): Promise<T.Outputs>;
  chooseOutput(device: string | null): Promise<void>;
}

export interface Door {
  requests: Requests;
  sound: Sound;
}

export const provideDoor = (door: () => Door): Door => setContext("door", door());
export const useDoor = (): Door => getContext("door");
