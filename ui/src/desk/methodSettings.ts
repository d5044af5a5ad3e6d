import type { Method } from "../generated";

/** How the experimenter's pages differ from method to method. */
interface MethodSettings {
  repeatsLabel: string;
  shareLabel: string;
  /** For a method whose trials can be dealt over a crowd, with checks among them. */
  votesLabel?: string;
  hasDifferenceGrades: boolean;
  hasAnchors: boolean;
  /** Whether the scores can suggest that another method would suit the material better. */
  mayBeUnsuited: boolean;
}

const PLAIN: MethodSettings = {
  repeatsLabel: "Times that each item is graded",
  shareLabel: "Items for each listener",
  hasDifferenceGrades: false,
  hasAnchors: false,
  mayBeUnsuited: false,
};

const RATED: MethodSettings = {
  ...PLAIN,
  repeatsLabel: "Times that a listener gets an item",
  shareLabel: "Trials for each listener",
  votesLabel: "Votes for each item",
};

export const METHOD_SETTINGS: Record<Method, MethodSettings> = {
  bs1116: { ...PLAIN, hasDifferenceGrades: true, mayBeUnsuited: true },
  mushra: {
    ...PLAIN,
    shareLabel: "Excerpts for each listener",
    hasAnchors: true,
    mayBeUnsuited: true,
  },
  abx: { ...PLAIN, repeatsLabel: "Trials for each item" },
  mos: RATED,
  dmos: RATED,
  preference: {
    ...RATED,
    repeatsLabel: "Times that a listener gets a pair",
    votesLabel: "Votes for each pair",
  },
};
