import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { FILM_KINDS, type NewJob, type NewJobs, type QueuedJobs } from "../../../shared/api/jobs.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg } from "../../../shared/base/text/message.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import { isWork, type PlanAction } from "../../../shared/plan/planner/plan.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { explain } from "../../base/files/explain.ts";
import type { Database } from "../../base/storage/database.ts";
import { type Located, locateForJob, wouldStayLinked } from "../../library/locate.ts";
import type { Seen } from "../../library/scan.ts";
import { pathOfImport } from "../imports/sender.ts";
import { type Import, identityOf, isActive, type Job, laneOf } from "../job.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { mayHaveBeenHalfThere, whileLinked } from "./end-job.ts";
import { allowedFor } from "./job-consent.ts";
import type { JobStore } from "./job-store.ts";
import { sourceOf } from "./open-job.ts";

/** Someone waits for what they asked for by name, and then for what has just arrived. */
export const PRIORITIES: Record<Job["origin"], number> = {
  api: 20,
  webhook: 10,
  "catch-up": 10,
  playback: 10,
  scan: 0,
};
export const BATCH_PRIORITY = 5;
const WATCHED_PRIORITY = 30;
/** A change that comes later than this after a failure is another film, which nobody has asked for. */
const COMPLETES_WITHIN_MS = 7 * DAY_MS;

const optInKey = (root: string, version?: string): string => (version === undefined ? root : `${root}\n${version}`);

export type Accepted = { job: Job; isNew: boolean };

type Needs = {
  config: LiveConfig;
  db: Database;
  jobs: JobStore;
  dispatcher: Dispatcher;
  versions: { request(asked: NewJob & { version: string }): Promise<Job> };
};

/** Turns requests, imports and scan results into jobs, once each. */
export class Intake {
  /** Whether files of this name are converted unattended. */
  readonly accepts: (path: string) => boolean;

  constructor(
    private readonly needs: Needs,
    accepts = (_: string): boolean => true,
  ) {
    this.accepts = accepts;
  }

  /** For work that someone sits and waits for. */
  async fromPerson(fields: Pick<Job, "path"> & Partial<Job>): Promise<Job> {
    const job = this.add({ origin: "api", priority: WATCHED_PRIORITY, ...fields });
    await this.needs.db.flush();
    return job;
  }

  async fromRequest(request: NewJob): Promise<Job> {
    const job = await this.acceptAny(request);
    await this.needs.db.flush();
    return job;
  }

  async fromBatch({ paths, priority = BATCH_PRIORITY, allowLoss }: NewJobs, version?: string): Promise<QueuedJobs> {
    const outcome: QueuedJobs = { jobs: [], refused: [] };
    for (const path of paths) {
      await this.acceptAny({ path, priority, allowLoss, version }).then(
        ({ id }) => outcome.jobs.push(id),
        (error: unknown) => outcome.refused.push({ path, ...msg`${explain(error)}` }),
      );
    }
    await this.needs.db.flush();
    return outcome;
  }

  /** A queued job takes the latest corrections when its turn comes, so one is enough. */
  async fromCorrection(file: Located, corrects: string): Promise<Job> {
    const active = this.needs.jobs.activeAt(file.path);
    if (active?.corrects === corrects && active.status === "queued") return active;
    if (active) throw new PlayfitError("conflict", "The film has a job under way; save again once that has ended.");
    return this.fromPerson({ ...sourceOf(file), kind: "correct", corrects, priority: PRIORITIES.api });
  }

  /** The caller flushes the database before it answers. */
  async accept(
    { path, priority = PRIORITIES.api, immediately, allowLoss, ...asked }: NewJob,
    origin: Job["origin"] = "api",
  ): Promise<Job> {
    // A kind's option bears its name, and so says which kind is meant.
    const kind = asked.kind ?? FILM_KINDS.find((each) => each in asked) ?? (allowLoss?.length ? "convert" : undefined);
    const task = kind ? { ...asked, kind } : asked;
    const { jobs, config, dispatcher } = this.needs;
    const file = await locateForJob(config.current.libraries, path);
    const active = jobs.activeAt(file.path);
    const allowed = allowedFor(kind ?? "convert", allowLoss, active?.allowLoss);
    if (!active) return this.add({ ...sourceOf(file), ...task, origin, priority, immediately, allowLoss: allowed });
    const isSameTask = Object.entries(task).every(([field, value]) => active[field as keyof typeof task] === value);
    if (!isSameTask)
      throw new PlayfitError("conflict", "The film has another job under way; try again once that has ended.");
    return dispatcher.enqueue(
      jobs.update(active.id, {
        priority: Math.max(priority, active.priority),
        immediately: immediately ?? active.immediately,
        allowLoss: allowed,
        // The consent is for the file as it is now.
        ...(allowLoss && active.status === "queued" && { sizeBefore: file.stats.size }),
        sparesQuality: undefined,
        mayStillGrow: undefined,
      }),
    );
  }

  /** The caller flushes the database before it answers. */
  async fromImport(event: Import, origin: "webhook" | "catch-up"): Promise<Accepted> {
    const { jobs, config, dispatcher } = this.needs;
    const { path, instance, file, isSlow } = await pathOfImport(config.current, event);
    const fileId = event.facts?.fileId;
    const known = { import: { ...event, instance }, importKey: fileId === undefined ? undefined : `${fileId}:${path}` };
    const active = jobs.activeAt(path);
    const isReplaced =
      active?.status === "running" && !active.pending && file && identityOf(file.stats) !== active.identity;
    if (active && !isReplaced) {
      // A pack repeats a file with fewer details than its own event had.
      const isRepeat = active.import && (active.importKey === known.importKey || !event.facts);
      // An import is owed the library's whole policy. A correction gives way by itself, if the film has changed.
      const isTakenOver = active.status === "queued" && active.kind !== "convert" && active.kind !== "correct";
      const job = jobs.update(active.id, {
        ...(isRepeat ? {} : known),
        ...(isTakenOver && { kind: "convert", repack: undefined, lane: "plan" }),
        sparesQuality: undefined,
        mayStillGrow: undefined,
        priority: Math.max(active.priority, PRIORITIES[origin]),
      });
      return { job: dispatcher.enqueue(job), isNew: false };
    }
    const earlier =
      known.importKey && !active ? (jobs.lastWithKey(known.importKey) ?? jobs.historyOf(path)[0]) : undefined;
    // Where the file could not be looked at, only its id can tell a repeat from an upgrade.
    const mayBeUpgrade = isSlow && earlier?.importKey !== known.importKey;
    if (earlier && !mayBeUpgrade && hasDealtWith(earlier, known.importKey, file)) return { job: earlier, isNew: false };

    if (active) {
      const message =
        "The file was replaced during the work, so the result was discarded; the new file has a job of its own.";
      void dispatcher.interrupt(active.id, new PlayfitError("source-changed", message));
    }
    const job = this.add({ path, ...(file && sourceOf(file)), origin, priority: PRIORITIES[origin], ...known });
    return { job, isNew: true };
  }

  async fromScan(file: Seen): Promise<void> {
    const { autoConvert, device } = file.library.settings;
    if (this.retryIfCompleted(file)) return;
    if (autoConvert === "off" || autoConvert === "played" || !device || !isWork(file.action)) return;
    if (autoConvert === "all" || (await this.isNewArrival(file))) await this.addUnasked(file, "scan", PRIORITIES.scan);
  }

  /** For `auto_convert = "played"`, on the same terms as a scan. */
  async fromPlayback(path: string, priority: number, action: PlanAction): Promise<void> {
    await this.addUnasked(
      { ...(await locateForJob(this.needs.config.current.libraries, path)), action },
      "playback",
      priority,
    );
  }

  private async addUnasked(file: Omit<Seen, "isFresh">, origin: Job["origin"], priority: number): Promise<void> {
    const { jobs } = this.needs;
    const { path, library, stats, action } = file;
    const wasLinked = stats.nlink > 1 && jobs.isHandled(path, identityOf(stats), whileLinked(library.settingsKey));
    if (wasLinked && (await wouldStayLinked(file))) return;
    if (!this.accepts(path) || jobs.activeAt(path) || jobs.isHandled(path, identityOf(stats), library.settingsKey))
      return;
    // The watcher can see a result before its job has been recorded as done.
    if (jobs.isCommitting(path)) return;
    this.add({ ...sourceOf(file), origin, mayStillGrow: true, priority, lane: laneOf(action) });
  }

  /** Notes when each library and each version began to convert new files. */
  noteOptIns(): void {
    const { config, db } = this.needs;
    const before: Record<string, number> = JSON.parse(db.meta("converting-new-since") ?? "{}");
    const opted = config.current.libraries.flatMap(({ root, settings, versions }) => [
      ...(settings.autoConvert === "new" ? [root] : []),
      ...versions.flatMap(({ name, autoConvert }) => (autoConvert === "new" ? optInKey(root, name) : [])),
    ]);
    db.setMeta(
      "converting-new-since",
      JSON.stringify(Object.fromEntries(opted.map((key) => [key, before[key] ?? Date.now()]))),
    );
  }

  private acceptAny({ version, ...request }: NewJob): Promise<Job> {
    return version === undefined ? this.accept(request) : this.needs.versions.request({ ...request, version });
  }

  private add(fields: Parameters<JobStore["add"]>[0]): Job {
    return this.needs.dispatcher.enqueue(this.needs.jobs.add(fields));
  }

  /** Whoever asked for a file that was only half there wanted the whole of it. It counts as found, not as handed over. */
  private retryIfCompleted(file: Seen): boolean {
    const { path, stats, action } = file;
    const since = Date.now() - COMPLETES_WITHIN_MS;
    const failed = action !== "refuse" && stats.ctimeMs > since && this.needs.jobs.lastAt(path);
    if (!failed || !mayHaveBeenHalfThere(failed) || Date.parse(failed.finishedAt ?? "") < since) return false;
    if (!failed.identity || failed.identity === identityOf(stats)) return false;
    const { kind, repack, priority, sparesQuality } = failed;
    this.add({ ...sourceOf(file), origin: "scan", mayStillGrow: true, kind, repack, priority, sparesQuality });
    return true;
  }

  /** Being new to the index is not enough: so is every file of a first scan, or of a disk that was mounted late. */
  async isNewArrival({ path, library, stats, isFresh }: Seen, version?: string): Promise<boolean> {
    if (!isFresh) return false;
    const since: number =
      JSON.parse(this.needs.db.meta("converting-new-since") ?? "{}")[optInKey(library.root, version)] ?? Infinity;
    if (stats.ctimeMs >= since) return true;
    // Moving a whole folder in changes the folder's ctime, but not its files' or its own mtime.
    const folder = await stat(dirname(path)).catch(() => undefined);
    return folder !== undefined && dirname(path) !== library.root && folder.ctimeMs >= since && folder.mtimeMs < since;
  }
}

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
