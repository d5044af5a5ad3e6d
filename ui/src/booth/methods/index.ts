import type { Briefing } from "../../generated";
import Abx from "./Abx.svelte";
import Bs1116 from "./Bs1116.svelte";
import Mushra from "./Mushra.svelte";
import Preference from "./Preference.svelte";
import Rating from "./Rating.svelte";
import type { Keys, Screens } from "./screen";

function gradeKeys({ rating }: Briefing): Keys[number] {
  if (!rating || rating.continuous) return [["↑", "↓", "PgUp", "PgDn"], "grade"];
  const hasDigits = rating.low >= 0 && rating.high <= 10;
  const digits = hasDigits ? [`${rating.low}`, "…", `${Math.min(9, rating.high)}`] : [];
  return [[...digits, "↑", "↓"], "grade"];
}

export const SCREENS: Screens = {
  bs1116: {
    component: Bs1116,
    keys: () => [
      [["A", "B", "C"], "play"],
      [["↑", "↓", "PgUp", "PgDn"], "grade"],
    ],
  },
  mushra: {
    component: Mushra,
    keys: () => [
      [["R", "A", "B", "…"], "play"],
      [["↑", "↓", "PgUp", "PgDn"], "grade"],
    ],
  },
  abx: {
    component: Abx,
    keys: () => [
      [["A", "B", "X"], "play"],
      [["↑"], "X is A"],
      [["↓"], "X is B"],
    ],
  },
  mos: { component: Rating, keys: (briefing) => [[["A"], "play"], gradeKeys(briefing)] },
  dmos: { component: Rating, keys: (briefing) => [[["R", "A"], "play"], gradeKeys(briefing)] },
  preference: {
    component: Preference,
    keys: ({ allow_neither }) => [
      [["A", "B"], "play"],
      [allow_neither ? ["←", "↓", "→"] : ["←", "→"], "choose"],
    ],
  },
};
