import type { Method } from "../generated";

/** How the experimenter's pages differ from method to method. */
interface MethodSettings {
  repeatsLabel: string;
  shareLabel: string;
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

export const METHOD_SETTINGS: Record<Method, MethodSettings> = {
  bs1116: { ...PLAIN, hasDifferenceGrades: true, mayBeUnsuited: true },
  mushra: {
    ...PLAIN,
    shareLabel: "Excerpts for each listener",
    hasAnchors: true,
    mayBeUnsuited: true,
  },
  abx: { ...PLAIN, repeatsLabel: "Trials for each item" },
  mos: PLAIN,
};
