import { formatCount } from "../../base/text/units.ts";
import type { Scalar } from "./model.ts";
import type { ChangeReport, InstanceReport } from "./schemas.ts";
import { KIND_NAMES } from "./state.ts";

export const subjectText = ({ kind, name }: Pick<ChangeReport, "kind" | "name">): string =>
  name ? `${KIND_NAMES[kind]} "${name}"` : KIND_NAMES[kind];

export const valueText = (value: Scalar | null): string =>
  value === null ? "none" : value === "" ? '""' : String(value);

const PAST = { create: "created", update: "updated", delete: "deleted" };

function tally(changes: readonly ChangeReport[], wordFor: (action: ChangeReport["action"]) => string): string {
  return (["create", "update", "delete"] as const)
    .map((action) => ({ action, count: changes.filter((change) => change.action === action).length }))
    .filter(({ count }) => count > 0)
    .map(({ action, count }) => `${count} ${wordFor(action)}`)
    .join(", ");
}

export function outcomeText({ status, changes }: InstanceReport): string {
  if (status === "unchanged") return "nothing to change";
  if (status === "planned") return tally(changes, (action) => `to ${action}`);
  if (status === "applied") return tally(changes, (action) => PAST[action]);
  const done = changes.filter((change) => change.status === "done").length;
  return changes.length === 0
    ? "failed, with nothing changed"
    : `failed after ${done} of ${formatCount(changes.length, "change")}`;
}

export const syncSummary = (reports: readonly InstanceReport[]): string =>
  reports.map((report) => `${report.instance}: ${outcomeText(report)}.`).join(" ");
