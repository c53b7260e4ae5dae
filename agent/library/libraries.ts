import { sumBy } from "es-toolkit";
import type { LibrarySummary } from "../../shared/api/library.ts";
import { formatCount } from "../../shared/base/text/units.ts";
import type { Tools } from "../../shared/convert/pipeline/task.ts";
import { PLAN_ACTIONS } from "../../shared/plan/planner/plan.ts";
import type { Library, LiveConfig } from "../base/config/agent-config.ts";
import type { Events } from "../base/events.ts";
import { isWithin } from "../base/files/paths.ts";
import type { Log, Logger } from "../base/log/logger.ts";
import type { Database } from "../base/storage/database.ts";
import { followRename } from "../engine/trash/follow-rename.ts";
import type { Alerts } from "../integrations/alerts/alerts.ts";
import { FileIndex } from "./file-index.ts";
import { libraryOf } from "./locate.ts";
import { rootProblem } from "./mounts.ts";
import { type ScanReport, type Seen, scanPaths } from "./scan.ts";
import { Watcher } from "./watcher.ts";

export type LibraryListener = {
  onSeen(file: Seen): Promise<void>;
  onMoved(from: string, to: string): void;
  onChange(path: string): void;
  onTrash(folder: string): void;
  /** The watcher has seen a change to a file of any kind. */
  onTouched(path: string): void;
  /** Each library that is within reach has been scanned under the present settings. */
  onScanned(): void;
};

type Needs = {
  config: LiveConfig;
  db: Database;
  tools: Tools;
  logger: Logger;
  events: Events;
  alerts: Alerts;
  stopping: AbortSignal;
};

/** Keeps the index of the libraries up to date, and knows which of them are within reach. */
export class Libraries {
  readonly index: FileIndex;
  listener?: LibraryListener;
  private readonly log: Log;
  private readonly watcher: Watcher;
  private readonly offline = new Map<string, string>();
  private readonly flaws = new Map<string, string>();
  private readonly underWay = new Set<Promise<unknown>>();
  private readonly moves = new Map<string, Promise<void>>();
  /** What each running scan covers, the oldest first. */
  private readonly running: (readonly string[])[] = [];
  private scansWanted = 0;

  constructor(private readonly needs: Needs) {
    this.log = needs.logger.for("Library");
    this.index = new FileIndex(needs.db);
    this.watcher = new Watcher(
      (paths) => {
        for (const path of paths) this.listener?.onTouched(path);
        void this.refresh(paths);
      },
      () =>
        this.log.warn("Too many folders to watch; raise fs.inotify.max_user_watches. The sweep still finds changes."),
    );
  }

  /** A request during a scan gets one more after it, which sees whatever the first had passed already. */
  scanAll(): void {
    this.scansWanted = Math.min(this.scansWanted + 1, 2);
    if (this.scansWanted === 1) this.track(this.scanWhileWanted());
    this.announce();
  }

  get isScanning(): boolean {
    return this.scansWanted > 0;
  }

  refresh(paths: readonly string[]): Promise<void> {
    return this.track(this.scan(paths.filter((path) => libraryOf(this.needs.config.current.libraries, path))));
  }

  versionChanged(original: string): void {
    const library = libraryOf(this.needs.config.current.libraries, original);
    if (library && this.index.noteVersions(original, library)) void this.refresh([original]);
    this.announce();
  }

  /** A file's original, probe and history all follow it. Two scans that meet the same rename share the work. */
  moved(from: string, to: string): Promise<void> {
    const key = `${from}\0${to}`;
    const move = this.moves.get(key) ?? this.follow(from, to).finally(() => this.moves.delete(key));
    this.moves.set(key, move);
    return move;
  }

  /** Looks at the library's folder now, and gives what is wrong with it. */
  async problemOf({ root }: Library): Promise<string | undefined> {
    const problem = await rootProblem(root, this.index.hasFilesOf(root));
    if (problem === this.offline.get(root)) return problem;
    if (problem) {
      this.offline.set(root, problem);
      this.watcher.forget(root);
      this.needs.alerts.raise(
        "library-offline",
        "A library is out of reach",
        `${problem} Its files stay listed, and its jobs wait.`,
      );
    } else {
      this.offline.delete(root);
      this.log.info(`"${root}" is back`);
      this.scanAll();
    }
    this.announce();
    return problem;
  }

  async recheckOffline(): Promise<void> {
    for (const library of this.needs.config.current.libraries)
      if (this.offline.has(library.root)) await this.problemOf(library);
  }

  summary(): LibrarySummary {
    const counts = this.index.counts();
    const tally = (rows: typeof counts): Pick<LibrarySummary, "files" | "actions"> => {
      const sum = (some: typeof counts): number => sumBy(some, ({ files }) => files);
      const actions = PLAN_ACTIONS.map((action) => [action, sum(rows.filter((row) => row.action === action))]);
      return { files: sum(rows), actions: Object.fromEntries(actions) };
    };
    const libraries = this.needs.config.current.libraries.map(({ name, root, settings }) => ({
      name,
      path: root,
      online: !this.offline.has(root),
      problem: this.offline.get(root) ?? this.flaws.get(root) ?? null,
      devices: settings.device ?? null,
      ...tally(counts.filter(({ library }) => library === root)),
    }));
    return { scanning: this.isScanning, ...tally(counts), libraries };
  }

  async stop(): Promise<void> {
    await Promise.all(this.underWay);
    this.watcher.close();
  }

  /** The trash goes first: a file that is listed under its new name can be undone, and a crash leaves it to the next scan. */
  private async follow(from: string, to: string): Promise<void> {
    await followRename(from, to).catch((error: unknown) =>
      this.log.errorWithTrace(`The trash could not follow "${to}"`, error),
    );
    this.index.move(from, to);
    this.listener?.onMoved(from, to);
  }

  private track(work: Promise<unknown>): Promise<void> {
    const tracked: Promise<void> = work
      .catch((error: unknown) => void (this.needs.stopping.aborted || this.log.errorWithTrace("A scan failed", error)))
      .then(() => void this.underWay.delete(tracked));
    this.underWay.add(tracked);
    return tracked;
  }

  announce(): void {
    this.needs.events.publishSoon("library", () => ({ type: "library", library: this.summary() }));
  }

  private async scanWhileWanted(): Promise<void> {
    try {
      for (; this.scansWanted > 0; this.scansWanted -= 1) await this.scanEverything();
      this.listener?.onScanned();
    } finally {
      this.scansWanted = 0;
      this.announce();
    }
  }

  private async scanEverything(): Promise<void> {
    const { libraries } = this.needs.config.current;
    const online: string[] = [];
    for (const library of libraries) if (!(await this.problemOf(library))) online.push(library.root);
    // Setting every watch anew drops those of folders that are gone or were mounted over.
    this.watcher.close();
    const { files, problems, ...counts } = await this.scan(online);
    this.index.keepLibraries(libraries.map(({ root }) => root));
    for (const root of online) {
      const flaw = problems.find(({ path }) => isWithin(root, path))?.message;
      if (flaw && flaw !== this.flaws.get(root))
        this.needs.alerts.raise("library-offline", "Part of a library is out of reach", flaw);
      if (flaw) this.flaws.set(root, flaw);
      else this.flaws.delete(root);
    }
    if (online.length > 0) this.log.info(`Scanned ${formatCount(files, "file")}`, counts);
  }

  private scan(scopes: readonly string[]): Promise<ScanReport> {
    const { tools, stopping } = this.needs;
    const config = this.needs.config.current;
    const isRoot = (folder: string): boolean => config.libraries.some(({ root }) => root === folder);
    // A scan that began later may be about to meet the file under a new name, and forgets it itself if it does not.
    const isInLaterScan = (path: string): boolean =>
      this.running
        .slice(this.running.indexOf(scopes) + 1)
        .some((later) => later.some((scope) => isWithin(scope, path)));
    this.running.push(scopes);
    return scanPaths(
      {
        index: this.index,
        libraries: config.libraries,
        tools: { ...tools, signal: stopping },
        onFolder: (folder) => config.settings.watch && this.watcher.add(folder, isRoot(folder)),
        onTrash: (folder) => this.listener?.onTrash(folder),
        onSeen: async (file) => this.listener?.onSeen(file),
        onMoved: (from, to) => this.moved(from, to),
        onChange: (path) => {
          this.listener?.onChange(path);
          this.announce();
        },
        onProbed: (path, { deferred, ...cost }) =>
          this.log.debug(
            deferred ? `Asked ffprobe about "${path}": ${deferred}` : `Read the header of "${path}"`,
            cost,
          ),
        willBeScanned: (path) => this.watcher.willReport(path) || isInLaterScan(path),
      },
      scopes,
    ).finally(() => this.running.splice(this.running.indexOf(scopes), 1));
  }
}
