import { basename, dirname, join, parse } from "node:path";
import type { NewJob, QueuedJobs } from "../../../shared/api/jobs.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { configTable, msg } from "../../../shared/base/text/message.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import { isVideoName } from "../../base/files/walk.ts";
import type { ScheduledTask } from "../../base/scheduler.ts";
import { libraryOf, locate } from "../../library/locate.ts";
import type { Seen } from "../../library/scan.ts";
import { identityOf, isActive, type Job } from "../job.ts";
import { PRIORITIES } from "../queue/intake.ts";
import { Follower } from "./follower.ts";
import { noteMove } from "./gone.ts";
import { followInPlaceJob } from "./in-place-jobs.ts";
import { LinkNews } from "./link-news.ts";
import { mergeExisting } from "./merge-existing.ts";
import type { KeeperNeeds, Keeping } from "./needs.ts";
import { Places } from "./places.ts";
import { outcomeKeyOf, subjectIn, subjectsOf, versionNames } from "./subject.ts";
import { blankEntry, type Entry, VersionIndex } from "./version-index.ts";
import { afterJob, planAgain, refusedError } from "./version-jobs.ts";

export type VersionRequest = Omit<NewJob, "version"> & { version: string };

const LOOK_EVERY_MS = 15_000;
const CHOOSE_EVERY_MS = 900_000;

/** Keeps each version in step with its originals. It notes in the index what it hears, and a `Follower` acts on that. */
export class VersionKeeper {
  readonly index: VersionIndex;
  readonly keeping: Keeping;
  private readonly followers = new Map<string, Follower>();

  constructor(needs: KeeperNeeds) {
    const { config, db, tools, logger, alerts, outbox, libraries, jobs, dispatcher, intake, stopping } = needs;
    const parts = { config, db, tools, logger, alerts, outbox, libraries, jobs, dispatcher, intake, stopping };
    this.index = new VersionIndex(db);
    this.keeping = { ...parts, index: this.index, places: new Places(parts), linkNews: new LinkNews(parts) };
  }

  /** For a person's request, which no `auto_convert` or choice of titles holds back. The caller flushes the database. */
  async request({ version: name, priority = PRIORITIES.api, immediately, ...asked }: VersionRequest): Promise<Job> {
    const { config, jobs, dispatcher, places } = this.keeping;
    if (asked.repack || asked.kind === "repack")
      throw new PlayfitError("bad-request", "version: A repack makes no version; leave out one of the two.");
    const { path, library, stats } = await locate(config.current.libraries, asked.path);
    const version = subjectIn(library, name)?.version;
    if (!version) throw unknownVersion(name, "Its library has");
    const verdict = await places.verdictOn(version, path);
    if (verdict.status === "refused") throw refusedError(name, verdict);
    this.noteAsked(name, path);
    const active = jobs.activeVersionAt(path, name);
    const own = { origin: "api" as const, priority: Math.max(priority, active?.priority ?? priority) };
    const source = { path, identity: identityOf(stats), settingsKey: outcomeKeyOf(version), sizeBefore: stats.size };
    return dispatcher.enqueue(
      active
        ? jobs.update(active.id, { ...own, immediately: immediately ?? active.immediately, mayStillGrow: undefined })
        : jobs.add({ ...source, ...own, destination: "version", version: name, immediately }),
    );
  }

  /** For what a play calls for. It keeps to the budget, and one that failed or was cancelled is not tried again. */
  offer(name: string, path: string, priority = PRIORITIES.playback): void {
    this.amend(name, path, () => ({ isAsked: true, urgency: { origin: "playback", priority } }));
  }

  async makeAll(name: string): Promise<QueuedJobs> {
    const { config, db, places } = this.keeping;
    const subjects = subjectsOf(config.current, name);
    const jobs = await this.followerOf(name).makeAll();
    const refused: QueuedJobs["refused"] = [];
    for (const { library, version } of subjects) {
      const verdict = await places.verdictOn(version, library.root);
      if (verdict.status === "refused") refused.push({ path: library.root, ...msg`${verdict}` });
    }
    await db.flush();
    return { jobs: jobs.map(({ id }) => id), refused };
  }

  assertKnown(name: string): void {
    if (!versionNames(this.keeping.config.current).includes(name)) throw unknownVersion(name, "The libraries have");
  }

  /** The files of a version or a library that has left the settings stay, and only their entries go. */
  configure(): void {
    const { config, places, libraries } = this.keeping;
    const names = versionNames(config.current);
    const kept = names.flatMap((name) => subjectsOf(config.current, name).map(({ library }) => [name, library.root]));
    const hasDropped = this.index.keepOnly(kept);
    if (hasDropped) libraries.index.changes.noteEverything();
    for (const [name, follower] of this.followers) {
      follower.isScanned = false;
      if (hasDropped) follower.forgetPlaces();
      if (!names.includes(name)) places.forget(name);
    }
    for (const name of names) mergeExisting(this.keeping, name);
    for (const name of names) this.followerOf(name).reconsider();
  }

  tasks(): ScheduledTask[] {
    const followers = versionNames(this.keeping.config.current).map((name) => this.followerOf(name));
    const every = (ms: number, act: (follower: Follower) => void): ScheduledTask => ({
      everyMs: ms,
      firstInMs: ms,
      run: async () => followers.forEach(act),
    });
    if (followers.length === 0) return [];
    return [
      every(LOOK_EVERY_MS, (follower) => follower.wake()),
      every(CHOOSE_EVERY_MS, (follower) => follower.reconsider()),
      { everyMs: LOOK_EVERY_MS, run: async () => this.keeping.linkNews.tellOfGathered() },
    ];
  }

  async stop(): Promise<void> {
    await Promise.all([...this.followers.values()].map((follower) => follower.stop()));
  }

  async onSeen(file: Seen): Promise<void> {
    const { jobs, intake } = this.keeping;
    const { path, library, stats } = file;
    for (const { name, autoConvert } of library.versions) {
      const isNew = autoConvert === "new" && (await intake.isNewArrival(file, name));
      // The result of a conversion, or what an undo brings back, has not just arrived.
      if (isNew && !jobs.isCommitting(path) && !jobs.isHandled(path, identityOf(stats), library.settingsKey))
        this.amend(name, path, () => ({ isFollowed: true }));
      else this.followerOf(name).lookAt(path);
    }
  }

  onScanned(): void {
    for (const name of versionNames(this.keeping.config.current)) {
      this.followerOf(name).isScanned = true;
      this.followerOf(name).reconsider();
    }
  }

  onChange(path: string): void {
    for (const { name } of libraryOf(this.keeping.config.current.libraries, path)?.versions ?? [])
      this.followerOf(name).lookAt(path);
  }

  /** The watcher saw this change, which may be a version beside its film, or a film's subtitles. */
  onTouched(path: string): void {
    const own = this.index.originalOf(path);
    if (own) this.followerOf(own.version).lookAt(own.original);
    if (isVideoName(path)) return;
    for (const film of this.index.originalsFrom(join(dirname(path), basename(path).replace(/(?<=.)[.-].*/s, "")))) {
      if (dirname(film) !== dirname(path) || !basename(path).startsWith(parse(film).name)) continue;
      for (const entry of this.index.entriesOf(film)) if (entry.path) this.amend(entry.version, film, () => ({}));
    }
  }

  onMoved(from: string, to: string): void {
    for (const entry of this.index.entriesOf(from)) {
      noteMove(this.keeping, entry, to);
      for (const path of [to, from]) this.followerOf(entry.version).lookAt(path);
    }
    for (const job of this.keeping.jobs.activeVersionsAt(to)) void planAgain(this.keeping, job);
  }

  /** `before` is absent for a job that is new. */
  onJob(job: Job, before?: Job): void {
    const library = libraryOf(this.keeping.config.current.libraries, job.path);
    if (!library?.versions.length) return;
    if (job.destination === "replace") followInPlaceJob(this, library, job, before);
    const { version, path, waiting } = job;
    if (version === undefined || !before) return;
    if (isActive(job) && !isActive(before)) this.noteAsked(version, path);
    if (isActive(before) && !isActive(job)) this.amend(version, path, (entry) => afterJob(job, entry));
    // The version that it is to replace may then have to go first.
    if (waiting?.reason === "low-disk" && before.waiting?.reason !== "low-disk") this.followerOf(version).wake();
  }

  /** The job's plan outranks the forecast, which may have counted on a link. */
  onPlanned({ version: name = "", path, identity, settingsKey }: Job, bytes: number): void {
    const entry = this.index.get(name, path);
    if (entry && !entry.forecast?.bytes) this.amend(name, path, () => ({ forecast: { identity, settingsKey, bytes } }));
  }

  /** Changes a film's entry, or makes one, and has the film looked at. */
  amend(name: string, path: string, changes: (entry: Entry) => Partial<Entry>): void {
    const library = libraryOf(this.keeping.config.current.libraries, path);
    if (!library || !subjectIn(library, name)) return;
    const entry = this.index.get(name, path) ?? blankEntry(name, path, library);
    this.index.put({ ...entry, ...changes(entry), stamp: undefined });
    this.followerOf(name).lookAt(path);
  }

  /** From now on the film has this version, and one that failed gets another try. */
  private noteAsked(name: string, path: string): void {
    this.amend(name, path, ({ state }) => ({
      isAsked: true,
      outcome: undefined,
      fruitlessJobs: undefined,
      ...((state === "left-out" || state === "failed") && { state: "wanted", reason: null }),
    }));
  }

  private followerOf(name: string): Follower {
    return remembered(this.followers, name, () => new Follower(this.keeping, name));
  }
}

const unknownVersion = (name: string, start: string): PlayfitError =>
  new PlayfitError("not-found", msg`${start} no version "${name}"; add ${configTable("versions", name)}.`);
