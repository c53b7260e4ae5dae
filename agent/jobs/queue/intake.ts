import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import type { NewJob, QueuedJobs } from "../../../shared/api/jobs.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { RepackContainer } from "../../../shared/convert/tidy/report.ts";
import { explain } from "../../base/files/explain.ts";
import { type Located, locate } from "../../library/locate.ts";
import type { Seen } from "../../library/scan.ts";
import type { Context } from "../context.ts";
import { pathOfImport } from "../imports/sender.ts";
import { type Import, identityOf, isActive, type Job } from "../job.ts";
import type { Dispatcher } from "./dispatcher.ts";

/** Someone waits for what they asked for by name, and then for what has just arrived. */
const PRIORITIES: Record<Job["origin"], number> = { api: 20, webhook: 10, "catch-up": 10, scan: 0 };
export const BATCH_PRIORITY = 5;

export type Accepted = { job: Job; isNew: boolean };

/** Turns requests, imports and scan results into jobs, once each. */
export class Intake {
  private readonly context: Context;
  private readonly dispatcher: Dispatcher;

  constructor(context: Context, dispatcher: Dispatcher) {
    this.context = context;
    this.dispatcher = dispatcher;
  }

  /** Whether files of this name are converted unattended. */
  accepts(path: string): boolean {
    return this.context.accepts(path);
  }

  async fromRequest(request: NewJob): Promise<Job> {
    const job = await this.accept(request);
    await this.context.db.flush();
    return job;
  }

  async fromBatch(paths: readonly string[], priority = BATCH_PRIORITY): Promise<QueuedJobs> {
    const outcome: QueuedJobs = { jobs: [], refused: [] };
    for (const path of paths) {
      await this.accept({ path, priority }).then(
        ({ id }) => outcome.jobs.push(id),
        (error: unknown) => outcome.refused.push({ path, message: explain(error).message }),
      );
    }
    await this.context.db.flush();
    return outcome;
  }

  /** A queued job takes the latest corrections when its turn comes, so one is enough. */
  async fromCorrection(file: Located, corrects: string): Promise<Job> {
    const { jobs, db } = this.context;
    const active = jobs.activeAt(file.path);
    if (active?.corrects === corrects && active.status === "queued") return active;
    if (active) throw new PlayfitError("conflict", "The film has a job under way; save again once that has ended.");
    const job = jobs.add({ ...sourceOf(file), origin: "api", priority: PRIORITIES.api, corrects });
    await Promise.all([this.dispatcher.enqueue(job), db.flush()]);
    return job;
  }

  /** The caller flushes the database before it answers. */
  async fromRepack(file: Located, repack: RepackContainer): Promise<Job> {
    const { jobs } = this.context;
    const active = jobs.activeAt(file.path);
    if (active?.repack === repack) return active;
    if (active)
      throw new PlayfitError("conflict", "The film has another job under way; try again once that has ended.");
    const job = jobs.add({ ...sourceOf(file), origin: "api", priority: BATCH_PRIORITY, repack });
    await this.dispatcher.enqueue(job);
    return job;
  }

  private async accept({ path: given, priority = PRIORITIES.api, immediately }: NewJob): Promise<Job> {
    const { jobs, config } = this.context;
    const file = await locate(config.libraries, given);
    const active = jobs.activeAt(file.path);
    const job = active
      ? jobs.update(active.id, {
          priority: Math.max(priority, active.priority),
          immediately: immediately ?? active.immediately,
          sparesQuality: undefined,
        })
      : jobs.add({ ...sourceOf(file), origin: "api", priority, immediately });
    await this.dispatcher.enqueue(job);
    return job;
  }

  /** The caller flushes the database before it answers. */
  async fromImport(event: Import, origin: "webhook" | "catch-up"): Promise<Accepted> {
    const { jobs, config } = this.context;
    const { path, instance, file, isSlow } = await pathOfImport(config, event);
    const fileId = event.facts?.fileId;
    const known = { import: { ...event, instance }, importKey: fileId === undefined ? undefined : `${fileId}:${path}` };
    const active = jobs.activeAt(path);
    const isReplaced =
      active?.status === "running" && !active.handover && file && identityOf(file.stats) !== active.identity;
    if (active && !isReplaced) {
      // A pack repeats a file with fewer details than its own event had.
      const isRepeat = active.import && (active.importKey === known.importKey || !event.facts);
      const job = jobs.update(active.id, {
        ...(isRepeat ? {} : known),
        // An import is owed the library's whole policy.
        ...(active.repack && active.status === "queued" && { repack: undefined, lane: "plan" }),
        sparesQuality: undefined,
        priority: Math.max(active.priority, PRIORITIES[origin]),
      });
      await this.dispatcher.enqueue(job);
      return { job, isNew: false };
    }
    const earlier =
      known.importKey && !active ? (jobs.lastWithKey(known.importKey) ?? jobs.historyOf(path)[0]) : undefined;
    // Where the file could not be looked at, only its id can tell a repeat from an upgrade.
    const mayBeUpgrade = isSlow && earlier?.importKey !== known.importKey;
    if (earlier && !mayBeUpgrade && hasDealtWith(earlier, known.importKey, file)) return { job: earlier, isNew: false };

    if (active) {
      const message =
        "The file was replaced during the work, so the result was discarded; the new file has a job of its own.";
      void this.dispatcher.interrupt(active.id, new PlayfitError("source-changed", message));
    }
    const job = jobs.add({ path, ...(file && sourceOf(file)), origin, priority: PRIORITIES[origin], ...known });
    await this.dispatcher.enqueue(job);
    return { job, isNew: true };
  }

  async fromScan(file: Seen): Promise<void> {
    const { jobs } = this.context;
    const { path, library, stats, action } = file;
    const { autoConvert, device } = library.settings;
    if (autoConvert === "off" || !device || action === "none" || action === "refuse") return;
    if (!this.context.accepts(path) || (autoConvert === "new" && !(await this.isNewArrival(file)))) return;
    if (jobs.activeAt(path) || jobs.isResting(path, identityOf(stats), library.settingsKey)) return;
    // The watcher can see a result before its job has been recorded as done.
    if (jobs.isHandingOver(path)) return;
    const lane = action === "transcode" ? "encode" : "copy";
    await this.dispatcher.enqueue(jobs.add({ ...sourceOf(file), origin: "scan", priority: PRIORITIES.scan, lane }));
  }

  /** Notes when each library began to convert new files. */
  noteOptIns(): void {
    const { config, db } = this.context;
    const before: Record<string, number> = JSON.parse(db.meta("converting-new-since") ?? "{}");
    const opted = config.libraries.filter(({ settings }) => settings.autoConvert === "new");
    db.setMeta(
      "converting-new-since",
      JSON.stringify(Object.fromEntries(opted.map(({ root }) => [root, before[root] ?? Date.now()]))),
    );
  }

  /** Being new to the index is not enough: so is every file of a first scan, or of a disk that was mounted late. */
  private async isNewArrival({ path, library, stats, isFresh }: Seen): Promise<boolean> {
    if (!isFresh) return false;
    const since: number = JSON.parse(this.context.db.meta("converting-new-since") ?? "{}")[library.root] ?? Infinity;
    if (stats.ctimeMs >= since) return true;
    // Moving a whole folder in changes the folder's ctime, but not its files' or its own mtime.
    const folder = await stat(dirname(path)).catch(() => undefined);
    return folder !== undefined && dirname(path) !== library.root && folder.ctimeMs >= since && folder.mtimeMs < since;
  }
}

const sourceOf = ({
  path,
  stats,
  library,
}: Located): Pick<Job, "path" | "identity" | "settingsKey" | "sizeBefore"> => ({
  path,
  identity: identityOf(stats),
  settingsKey: library.settingsKey,
  sizeBefore: stats.size,
});

/** Whether an import is one that a finished job has seen, and nothing has changed since that could end otherwise. */
function hasDealtWith(job: Job, importKey: string | undefined, file: Located | undefined): boolean {
  // After a rename, the Arr's history offers the same file id under another path.
  const fileIdIn = (key?: string): string | undefined => key?.split(":")[0];
  if (job.importKey && fileIdIn(job.importKey) !== fileIdIn(importKey)) return false;
  if (isActive(job)) return true;
  if (!file) return job.importKey === importKey || job.status === "done";
  const isSameFile = [job.identity, job.resultIdentity].includes(identityOf(file.stats));
  return isSameFile && (job.status !== "failed" || job.settingsKey === file.library.settingsKey);
}
