import { DAY_MS } from "../../shared/base/text/units.ts";
import type { Settings } from "../../shared/plan/settings/schema.ts";
import type { AgentConfig } from "../base/config/agent-config.ts";
import { removeOldLogs } from "../base/log/log-files.ts";
import type { Log, Logger } from "../base/log/logger.ts";
import type { ScheduledTask } from "../base/scheduler.ts";
import type { Database } from "../base/storage/database.ts";
import type { Alerts } from "../integrations/alerts/alerts.ts";
import { connect, isLibraryArr } from "../integrations/arr/arr-api.ts";
import type { Outbox } from "../integrations/services/outbox.ts";
import { BACKGROUND } from "../integrations/services/request.ts";
import type { Intake } from "../jobs/queue/intake.ts";
import type { JobStore } from "../jobs/queue/job-store.ts";
import { pruneReviews } from "../jobs/reviews/store.ts";
import type { AgentTrash } from "../jobs/trash/agent-trash.ts";
import type { Uploads } from "../jobs/uploads/uploads.ts";
import type { VersionKeeper } from "../jobs/versions/keeper.ts";
import { mirrorHints } from "../library/check-version-place.ts";
import type { Libraries } from "../library/libraries.ts";
import type { Learning } from "../playback/learning.ts";
import type { Players } from "../playback/players.ts";
import type { Recorder } from "../playback/recorder.ts";
import { pruneAudit } from "../stack/audit.ts";
import type { StackContext } from "../stack/context.ts";
import { toolTasks } from "../stack/schedules.ts";
import { syncTasks } from "../stack/sync/schedule.ts";
import { arrTasks } from "./arr-tasks.ts";
import { memoryTrimmer } from "./memory.ts";
import type { WebhookTarget } from "./register-webhook.ts";
import { webhookRemovals } from "./remove-webhook.ts";

type Parts = WebhookTarget & {
  db: Database;
  logger: Logger;
  alerts: Alerts;
  outbox: Outbox;
  libraries: Libraries;
  jobs: JobStore;
  intake: Intake;
  trash: AgentTrash;
  uploads: Uploads;
  versions: VersionKeeper;
  recorder: Recorder;
  players: Players;
  learning: Learning;
  stackFor(actor: string, signal: AbortSignal): StackContext;
};

/** All timed work, under the present settings. */
export function scheduledTasks(parts: Parts, signal: AbortSignal): ScheduledTask[] {
  const { libraries, alerts, logger } = parts;
  const { settings, arrs } = parts.config.current;
  const log = logger.for("Upkeep");
  const stack = parts.stackFor("schedule", signal);
  const sweepMs = settings.sweepMinutes * 60_000;
  return [
    { everyMs: 15_000, run: () => libraries.recheckOffline() },
    { everyMs: 5000, run: memoryTrimmer() },
    { everyMs: 3_600_000, run: () => removeExpired(parts, settings) },
    { everyMs: DAY_MS, firstInMs: DAY_MS, run: async () => parts.learning.readRecord() },
    ...(sweepMs > 0 ? [{ everyMs: sweepMs, firstInMs: sweepMs, run: async () => libraries.scanAll() }] : []),
    ...arrs.filter(isLibraryArr).flatMap((each) => arrTasks(parts, connect(each, { ...BACKGROUND, signal }), log)),
    ...parts.recorder.tasks(signal),
    { everyMs: Infinity, run: () => logMirrorHints(parts.config.current, log) },
    ...parts.versions.tasks(),
    ...webhookRemovals(parts, signal, log),
    ...toolTasks(stack, alerts, log),
    ...syncTasks(stack, alerts, logger.for("Sync")),
  ];
}

async function removeExpired(parts: Parts, { logDays, historyDays, playbackDays }: Settings): Promise<void> {
  await parts.trash.sweep();
  await removeOldLogs(logDays);
  parts.jobs.prune(historyDays);
  parts.outbox.prune();
  pruneAudit(parts.db, logDays);
  await pruneReviews((id) => ["done", "running", "queued"].includes(parts.jobs.find(id)?.status ?? ""));
  await parts.uploads.expire();
  parts.recorder.forget(playbackDays);
  await parts.players.expire();
}

async function logMirrorHints(config: AgentConfig, log: Log): Promise<void> {
  for (const { message } of await mirrorHints(config)) log.warn(message);
}
