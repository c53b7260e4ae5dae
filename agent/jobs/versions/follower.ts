import { setImmediate } from "node:timers/promises";
import { clamp, delay } from "es-toolkit";
import { hasCode } from "../../../shared/base/errors.ts";
import { explain } from "../../base/files/explain.ts";
import { TitleChooser } from "../../integrations/versions/title-choice.ts";
import type { Job } from "../job.ts";
import { BATCH_PRIORITY, PRIORITIES } from "../queue/intake.ts";
import { applyChoice } from "./choice.ts";
import { newPass } from "./examine.ts";
import { type Finding, followFilm } from "./follow-film.ts";
import type { Keeping } from "./needs.ts";
import { readRecords } from "./rebuild.ts";
import { hasChoice, homeOf, subjectsOf } from "./subject.ts";
import type { Urgency } from "./version-index.ts";
import { queueWanted } from "./version-jobs.ts";

/** Changes come in bursts. Choosing among a large library's titles gets about a tenth of the agent's time. */
const PAUSE_MS = { least: 50, most: 30_000, perMsChosen: 10 };
/** What was read of the folders is not kept for longer than this many films, and then others get a turn. */
const FILMS_A_PASS = 200;
/** So many of the chosen titles go before the rest, which may have been in the queue for weeks. */
const MOST_WANTED = 10;

type Queueing = { isScanned: boolean; isForAll: boolean; isRanked?: boolean };

/** Keeps one version in step, one round at a time. Each version has its own, so a disk that hangs holds up no other. */
export class Follower {
  /** Nothing is removed or made unasked until the libraries have been scanned under the present settings. */
  isScanned = false;
  private readonly changed = new Set<string>();
  private readonly held = new Set<string>();
  private readonly due = new Set<string>();
  private readonly readPlaces = new Set<string>();
  private readonly chooser: TitleChooser;
  private mustChoose = false;
  private mustAskArrs = false;
  private isRoundWanted = false;
  private pauseMs = PAUSE_MS.least;
  private lastFault?: string;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly keeping: Keeping,
    private readonly name: string,
  ) {
    this.chooser = new TitleChooser(keeping.db);
  }

  lookAt(original: string): void {
    this.changed.add(original);
    this.wake();
  }

  /** For what the agent cannot hear of: an Arr with a new root folder, a viewer who has moved on. */
  reconsider(): void {
    for (const original of this.keeping.index.unsettled(this.name)) this.changed.add(original);
    this.mustChoose = true;
    this.mustAskArrs = true;
    this.wake();
  }

  /** Has the records on the disk read again, where the index knows of no files. */
  forgetPlaces(): void {
    this.readPlaces.clear();
  }

  /** Queues it for each film that is chosen and lacks it. */
  makeAll(): Promise<Job[]> {
    const round = this.last.then(() => {
      const { config, libraries } = this.keeping;
      for (const { library } of subjectsOf(config.current, this.name))
        for (const path of libraries.index.pathsAt(library.root)) this.changed.add(path);
      return this.round(true);
    });
    this.last = round.catch(() => {});
    return round;
  }

  async stop(): Promise<void> {
    await this.last;
  }

  /** A round with no news only looks at the mirror's folder, and at what was held. */
  wake(): void {
    const { stopping, logger } = this.keeping;
    if (this.isRoundWanted || stopping.aborted) return;
    this.isRoundWanted = true;
    this.last = this.last
      .then(() => delay(this.pauseMs, { signal: stopping }))
      .then(() => {
        this.isRoundWanted = false;
        return this.round(false);
      })
      .catch((error: unknown) => {
        if (!stopping.aborted) logger.for("Versions").errorWithTrace(`"${this.name}" could not be kept in step`, error);
      });
  }

  private async round(isForAll: boolean): Promise<Job[]> {
    const { config, db, places } = this.keeping;
    const subjects = subjectsOf(config.current, this.name);
    this.pauseMs = PAUSE_MS.least;
    if (db.damage || subjects.length === 0) return [];
    const isInReach = await places.lookAtDisks(this.name);
    if (this.mustAskArrs) {
      this.mustAskArrs = false;
      if (!(await places.lookAtPlacement(this.name))) this.mustAskArrs = true;
    }
    for (const subject of subjects) {
      const key = JSON.stringify([homeOf(subject), subject.version.place]);
      if (this.readPlaces.has(key) || (await places.missingDisk(subject.version))) continue;
      for (const original of await readRecords(this.keeping, subject)) this.changed.add(original);
      this.readPlaces.add(key);
    }
    const isScanned = this.isScanned || isForAll;
    // A film that has gone may be held for the one that replaces it, so it comes after that.
    await this.follow(new Set([...this.changed, ...(isInReach ? this.held : [])]), isForAll);
    const isChosen = subjects.some(({ version }) => hasChoice(version));
    if (!isChosen) places.note("choice", this.name);
    if (!isChosen) return this.queue([...this.due], { isScanned, isForAll });

    const startedAt = performance.now();
    const queued = await this.queue(await this.choose(isScanned), { isScanned, isForAll, isRanked: true });
    this.pauseMs = clamp((performance.now() - startedAt) * PAUSE_MS.perMsChosen, PAUSE_MS.least, PAUSE_MS.most);
    return queued;
  }

  private async follow(work: Set<string>, isForAll: boolean): Promise<void> {
    const { index, stopping } = this.keeping;
    const { isScanned } = this;
    const isOvertaken = (original: string): boolean => this.changed.has(original);
    const writesBefore = index.writesOf(this.name);
    let [pass, films] = [newPass(), 0];
    for (const original of work) {
      stopping.throwIfAborted();
      if (++films % FILMS_A_PASS === 0) pass = await setImmediate(newPass());
      for (const set of [work, this.changed, this.held, this.due]) set.delete(original);
      const look = { ...pass, isScanned, isForAll, isOvertaken };
      const { isWanted, isHeld, heir } = await followFilm(this.keeping, this.name, original, look).catch(
        (error: unknown) => this.afterFault(error),
      );
      if (isWanted) this.due.add(original);
      if (isHeld) this.held.add(original);
      if (heir) work.add(heir);
      if (heir && isHeld) this.lookAt(original);
    }
    this.mustChoose ||= isForAll || index.writesOf(this.name) !== writesBefore;
  }

  /** A film that is out of reach, and one that the disk refuses, get their next look with the next scan. */
  private afterFault(thrown: unknown): Finding {
    const { stopping, logger } = this.keeping;
    stopping.throwIfAborted();
    if (hasCode(thrown, "locked", "source-changed")) return { isHeld: true };
    const { code, message } = explain(thrown);
    if (code === "unexpected") logger.for("Versions").errorWithTrace(`"${this.name}" met a fault`, thrown);
    else if (code !== "not-found" && code !== this.lastFault) logger.for("Versions").warn(`"${this.name}": ${message}`);
    this.lastFault = code;
    return {};
  }

  private async choose(isScanned: boolean): Promise<string[]> {
    if (!isScanned || (!this.mustChoose && this.due.size === 0)) return [];
    this.due.clear();
    this.mustChoose = false;
    const { due, isSettled } = await applyChoice(this.keeping, this.chooser, this.name, (each) =>
      this.changed.has(each),
    );
    this.mustChoose ||= !isSettled;
    return due;
  }

  private async queue(due: string[], { isScanned, isForAll, isRanked }: Queueing): Promise<Job[]> {
    const { index, stopping } = this.keeping;
    const queued: Job[] = [];
    for (const [at, original] of due.entries()) {
      if (at % FILMS_A_PASS === 0) await setImmediate();
      stopping.throwIfAborted();
      // An import does not wait for the first scan of a large library.
      if (!isScanned && !index.get(this.name, original)?.urgency) continue;
      this.due.delete(original);
      const priority = PRIORITIES.scan + Number(isRanked === true && at < MOST_WANTED);
      const urgency: Urgency = isForAll ? { origin: "api", priority: BATCH_PRIORITY } : { origin: "scan", priority };
      const job = await queueWanted(this.keeping, this.name, original, urgency);
      if (job && isForAll) queued.push(job);
    }
    return queued;
  }
}
