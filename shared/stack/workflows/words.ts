import { formatCount, formatDuration } from "../../base/text/units.ts";
import type { BackfillReport, BackfillSearch, Explanation, InstanceFailure, JanitorFinding } from "./schemas.ts";

export const STATUS_TEXTS: Record<JanitorFinding["status"], string> = {
  planned: "to do",
  reported: "to look at",
  waiting: "being watched",
  "over-limit": "over the cap",
  done: "done",
  gone: "already gone",
  failed: "failed",
  skipped: "not tried",
};

export const PLAYBACK_TEXTS: Record<Explanation["playback"]["verdict"], string> = {
  direct: "should play as it is",
  "new-sound": "needs new sound",
  "new-picture": "needs a new picture",
  unknown: "the name does not tell",
};

const ACTION_TEXTS: Record<JanitorFinding["action"], string> = {
  remove: "Delete it from the client, with its data",
  ignore: "Take it off the queue, and leave it in the client",
  "change-category": "Move it to the client's post-import category",
  report: "Leave it to you",
};

export function actionText({ action, blocklist, search, spared }: JanitorFinding): string {
  const more = search ? "; blocklist it and search again" : blocklist ? "; blocklist it" : "";
  return `${ACTION_TEXTS[action]}${spared ? `, since ${spared}` : ""}${more}.`;
}

const signed = (score: number): string => (score > 0 ? `+${score}` : String(score));

export const formatsText = (formats: Explanation["formats"]): string =>
  formats.map(({ name, score }) => `${name} (${signed(score)})`).join(", ");

const listed = (counts: [number, string][]): string =>
  counts.flatMap(([count, text]) => (count > 0 ? `${count} ${text}` : [])).join(", ");

const tally = (items: readonly (JanitorFinding | BackfillSearch)[]): string =>
  listed(
    Object.entries(STATUS_TEXTS).map(([key, text]) => [items.filter(({ status }) => status === key).length, text]),
  );

const withFailures = (text: string, failures: readonly InstanceFailure[]): string =>
  [text, ...failures.map(({ error }) => error)].join(" ");

export const janitorSummary = (
  downloads: number,
  findings: readonly JanitorFinding[],
  failures: readonly InstanceFailure[],
): string =>
  withFailures(`${formatCount(downloads, "download")} seen: ${tally(findings) || "nothing to do"}.`, failures);

export function backfillSummary(report: Pick<BackfillReport, "state" | "estimate" | "searches" | "failures">): string {
  const { state, estimate, searches, failures } = report;
  const count = searches.length === 1 ? "1 search" : `${searches.length} searches`;
  if (state !== "estimate" && searches.length > 0)
    return withFailures(`${state === "stopped" ? "Stopped. " : ""}${count}: ${tally(searches)}.`, failures);
  const aside = listed([
    [estimate.downloading, "downloading"],
    [estimate.unreleased, "not released"],
    [estimate.resting, "searched for lately"],
    [estimate.later, "left for later runs"],
  ]);
  const time = estimate.seconds > 0 ? `${formatDuration(estimate.seconds)} and ` : "";
  const plan =
    searches.length > 0
      ? `${count} would take at least ${time}${formatCount(estimate.queries, "indexer request")}.`
      : "There is nothing to search for.";
  return withFailures(`${formatCount(estimate.wanted, "item")} wanted${aside && ` (${aside})`}. ${plan}`, failures);
}
