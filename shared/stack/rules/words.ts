import { formatBytes, formatCount } from "../../base/text/units.ts";
import { countLosses, lossCountsText, lossNames } from "../../plan/planner/loss-words.ts";
import type { RuleOutcome } from "./model.ts";
import type { ConditionReport, ItemReport, RulesReport } from "./schemas.ts";

export const OUTCOME_WORDS: Record<RuleOutcome, string> = {
  yes: "holds",
  "by-null": "holds by a missing value",
  partly: "holds in part",
  unknown: "cannot be decided",
  no: "does not hold",
};

const DONE = { delete: "deleted", unmonitor: "unmonitored", convert: "queued for conversion" };

/** With `isCounted`, the words follow a number. */
export function fateText({ action, status }: ItemReport, isCounted = false): string {
  if (action === "keep") return "kept";
  if (action === "none") return isCounted ? "unmatched" : "no rule matches";
  if (status === "unchanged") return isCounted ? "with nothing to do" : "nothing to do";
  if (status === "planned") return `to ${action}`;
  return status === "done" ? DONE[action] : `${action} ${status}`;
}

export const flagsOf = ({ byNull, lowersQuality }: ItemReport): string[] => [
  ...(byNull ? ["matches by a missing value"] : []),
  ...(lowersQuality ? ["lowers quality"] : []),
];

export const lossText = ({ losses = [] }: ItemReport): string | undefined =>
  losses.length > 0 ? `It loses ${lossNames(losses)}.` : undefined;

export const conditionText = ({ text, found }: ConditionReport): string =>
  found === undefined ? text : `${text} (is: ${found})`;

/** Such as "2 to delete (14 GB), 1 kept". */
export function tallyText(items: readonly ItemReport[]): string {
  const fates = new Map<string, { count: number; bytes: number }>();
  for (const item of items) {
    const fate = fateText(item, true);
    const { count = 0, bytes = 0 } = fates.get(fate) ?? {};
    const frees = item.action === "delete" && (item.status === "planned" || item.status === "done");
    fates.set(fate, { count: count + 1, bytes: bytes + (frees ? item.bytes : 0) });
  }
  const parts = [...fates].map(
    ([fate, { count, bytes }]) => `${count} ${fate}${bytes > 0 ? ` (${formatBytes(bytes)})` : ""}`,
  );
  return parts.join(", ") || "none matches";
}

export function rulesSummary({ examined, items }: RulesReport): string {
  const due = items.filter(({ status }) => status === "planned" || status === "done");
  const lost = lossCountsText(countLosses(due.map(({ losses = [] }) => losses)), "item");
  return `${lost && `Losses: ${lost}. `}Of ${formatCount(examined, "item")}, ${tallyText(items)}.`;
}
