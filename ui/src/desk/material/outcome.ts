import type { MaterialOutcome } from "../../generated";
import { desk } from "../../lib/desk.svelte";
import { count } from "../../lib/format";
import { announce, sentence } from "../../lib/notices.svelte";

/** Changes the material, and says what came of it. Tells whether it succeeded. */
export function changeMaterial(action: () => Promise<MaterialOutcome>): Promise<boolean> {
  return desk.change(async () => {
    const { excerpts, items, warnings, refusals } = await action();
    const changed = [
      ...(excerpts.length > 0 ? [count(excerpts.length, "excerpt")] : []),
      ...(items.length > 0 ? [count(items.length, "item")] : []),
    ];
    const summary =
      changed.length > 0 ? `Prepared ${changed.join(" and ")}.` : "Nothing was changed.";
    announce(summary, ...[...refusals, ...warnings].map(sentence));
  });
}
