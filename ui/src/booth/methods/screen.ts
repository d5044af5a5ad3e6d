import type { Component } from "svelte";
import type { Briefing, Method, Response } from "../../generated";
import type { Transport } from "../../lib/transport.svelte";
import type { Words } from "../../lib/words.svelte";

/** What a trial gives to its method's screen. */
export interface ScreenProps {
  transport: Transport;
  labels: string[];
  heard: boolean[];
  briefing: Briefing;
  /** In the listener's language. Empty where the method's screen has its own. */
  question: string;
  /** True while the feedback on a practice trial is shown. */
  answered: boolean;
  /** To be called at once, and then whenever the listener's entry changes. */
  onresponse: (response: Response) => void;
}

export interface Screen {
  component: Component<ScreenProps>;
  /** The keys that are its own, each with what it does. */
  keys: (briefing: Briefing) => Keys;
}

export type Keys = [keys: string[], meaning: Words][];
export type Screens = Record<Method, Screen>;
