import Abx from "./Abx.svelte";
import Bs1116 from "./Bs1116.svelte";
import Mushra from "./Mushra.svelte";
import type { Screens } from "./screen";

export const SCREENS: Screens = {
  bs1116: {
    component: Bs1116,
    keys: [
      [["A", "B", "C"], "play"],
      [["↑", "↓", "PgUp", "PgDn"], "grade"],
    ],
  },
  mushra: {
    component: Mushra,
    keys: [
      [["R", "A", "B", "…"], "play"],
      [["↑", "↓", "PgUp", "PgDn"], "grade"],
    ],
  },
  abx: {
    component: Abx,
    keys: [
      [["A", "B", "X"], "play"],
      [["↑"], "X is A"],
      [["↓"], "X is B"],
    ],
  },
};
