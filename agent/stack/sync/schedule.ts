import { joinMessages } from "../../../shared/base/text/message.ts";
import type { SyncReport } from "../../../shared/stack/sync/schemas.ts";
import { subjectText, syncSummary } from "../../../shared/stack/sync/words.ts";
import { explain } from "../../base/files/explain.ts";
import type { Log } from "../../base/log/logger.ts";
import type { ScheduledTask } from "../../base/scheduler.ts";
import type { Alerts } from "../../integrations/alerts/alerts.ts";
import type { StackContext } from "../context.ts";
import { lastRun, recordRun } from "../last-run.ts";

export const SYNC_RUN_KEY = "sync";
const MOST_NAMED = 5;

function driftText({ instances }: SyncReport): string {
  const subjects = instances.flatMap(({ changes }) => changes.map(subjectText));
  const more = subjects.length > MOST_NAMED ? ` and ${subjects.length - MOST_NAMED} more` : "";
  return `${syncSummary(instances)} It concerns the ${subjects.slice(0, MOST_NAMED).join(", ")}${more}. Review it on the Sync screen.`;
}

/** One scheduled run: it applies the file, or only says that an instance differs from it. */
async function syncOnce({ config, db, signal }: StackContext, file: string, alerts: Alerts, log: Log): Promise<void> {
  const applied = config.settings.syncMode === "apply";
  const { applyFile } = await import("./apply.ts");
  const outcome = await applyFile(file, { arrs: config.arrs, signal, dryRun: !applied }).catch(explain);
  if (signal?.aborted) return;
  const report = "instances" in outcome ? outcome : undefined;
  const errors =
    "instances" in outcome
      ? outcome.instances.flatMap(({ error, errorParts }) => (error ? { message: error, parts: errorParts } : []))
      : [outcome];
  const drift = report?.instances.some(({ status }) => status === "planned") ? report : undefined;
  const said = [{ message: syncSummary(report?.instances ?? []) }, ...errors].filter(({ message }) => message);
  const { message: summary, parts: summaryParts } = joinMessages(said);
  const trouble =
    drift || errors.length > 0 ? [drift?.digest, ...errors.map(({ message }) => message)].join() : undefined;

  if (trouble === undefined || trouble === lastRun(db, SYNC_RUN_KEY)?.trouble) log.info(summary);
  else {
    if (errors.length > 0) alerts.raise("sync-failed", "A config sync failed", summary);
    if (drift) alerts.raise("sync-drift", "An Arr differs from its sync file", driftText(drift));
  }
  recordRun(db, SYNC_RUN_KEY, { applied, summary, summaryParts, ok: trouble === undefined, trouble });
}

export function syncTasks(stack: StackContext, alerts: Alerts, log: Log): ScheduledTask[] {
  const { syncFile, syncMode, syncHours } = stack.config.settings;
  if (!syncFile || syncMode === "manual") return [];
  return [{ everyMs: syncHours * 3_600_000, run: () => syncOnce(stack, syncFile, alerts, log) }];
}
