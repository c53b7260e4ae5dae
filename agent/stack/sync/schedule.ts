import { joinMessages, type Part } from "../../../shared/base/text/message.ts";
import type { SyncReport } from "../../../shared/stack/sync/schemas.ts";
import { subjectText, summaryText } from "../../../shared/stack/sync/words.ts";
import { explain } from "../../base/files/explain.ts";
import type { Context } from "../../jobs/context.ts";

/** `trouble` stands for what was last alerted, so that the same is not said again. */
type LastRun = { time: string; summary: string; summaryParts?: Part[]; ok: boolean; trouble?: string };

const KEY = "sync";
const MOST_NAMED = 5;

export const lastSync = ({ db }: Context): LastRun | undefined => JSON.parse(db.meta(KEY) ?? "null") ?? undefined;

function driftText({ instances }: SyncReport): string {
  const subjects = instances.flatMap(({ changes }) => changes.map(subjectText));
  const more = subjects.length > MOST_NAMED ? ` and ${subjects.length - MOST_NAMED} more` : "";
  return `${summaryText(instances)} It concerns the ${subjects.slice(0, MOST_NAMED).join(", ")}${more}. Review it on the Sync screen.`;
}

/** One scheduled run: it applies the file, or only says that an instance differs from it. */
export async function syncOnSchedule(context: Context, file: string, signal: AbortSignal): Promise<void> {
  const { arrs, settings } = context.config;
  const { applyFile } = await import("./apply.ts");
  const outcome = await applyFile(file, { arrs, signal, dryRun: settings.syncMode !== "apply" }).catch(explain);
  if (signal.aborted) return;
  const report = "instances" in outcome ? outcome : undefined;
  const errors =
    "instances" in outcome
      ? outcome.instances.flatMap(({ error, errorParts }) => (error ? { message: error, parts: errorParts } : []))
      : [outcome];
  const drift = report?.instances.some(({ status }) => status === "planned") ? report : undefined;
  const said = [{ message: summaryText(report?.instances ?? []) }, ...errors].filter(({ message }) => message);
  const { message: summary, parts: summaryParts } = joinMessages(said);
  const trouble =
    drift || errors.length > 0 ? [drift?.digest, ...errors.map(({ message }) => message)].join() : undefined;

  if (trouble === undefined || trouble === lastSync(context)?.trouble) context.logger.for("Sync").info(summary);
  else {
    if (errors.length > 0) context.alert("sync-failed", "A config sync failed", summary);
    if (drift) context.alert("sync-drift", "An Arr differs from its sync file", driftText(drift));
  }
  const run: LastRun = { time: new Date().toISOString(), summary, summaryParts, ok: trouble === undefined, trouble };
  context.db.setMeta(KEY, JSON.stringify(run));
}
