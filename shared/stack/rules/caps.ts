import { formatCount } from "../../base/text/units.ts";
import { type Decision, keyOf, lowersQuality } from "./decide.ts";
import type { Safety } from "./model.ts";

type Limited = { decisions: Decision[]; refusal?: string; notes: string[] };

const isPlanned = ({ status }: Decision): boolean => status === "planned";

/**
 * Too many deletes at once suggest a wrong rule or wrong data, so then nothing is done. Unmonitoring loses nothing,
 * and what is over its cap only waits.
 */
export function limit(all: Decision[], { maxDeletes, maxUnmonitors }: Safety, only?: readonly string[]): Limited {
  const chosen = only && new Set(only);
  const stale = new Set(only);
  let unmonitors = 0;
  const decisions = all.map((decision): Decision => {
    if (!isPlanned(decision)) return decision;
    if (chosen && !chosen.has(keyOf(decision))) return { ...decision, status: "skipped", reason: "It was not chosen." };
    stale.delete(keyOf(decision));
    if (decision.action !== "unmonitor" || ++unmonitors <= maxUnmonitors) return decision;
    const reason = `It waits for a later run, since safety.max_unmonitors_per_run is ${maxUnmonitors}.`;
    return { ...decision, status: "held", reason };
  });
  const notes = [...stale].map((key) => `"${key}" is not among what the rules would do now, and is left alone.`);
  const losses = decisions.filter((each) => isPlanned(each) && (each.action === "delete" || lowersQuality(each)));
  if (losses.length <= maxDeletes) return { decisions, notes };
  const refusal =
    `${formatCount(losses.length, "item")} would be deleted or lose quality, and the cap is ${maxDeletes}, so nothing ` +
    "is carried out. Check the rules; if they are right, raise safety.max_deletes_per_run in their file.";
  return { decisions, notes, refusal };
}
