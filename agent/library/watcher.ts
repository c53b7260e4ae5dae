import { type FSWatcher, watch } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { hasCode } from "../../shared/base/errors.ts";
import { isMangled } from "../base/files/foreign-names.ts";
import { isWithin } from "../base/files/paths.ts";
import { isHiddenName, isIgnoredName } from "../base/files/walk.ts";

/** A file that is being copied is left until it has been quiet for this long. */
const QUIET_MS = 1500;
/** Only Linux needs a watch on each folder. Libraries that hide this also watch each file, which costs too much here. */
const WATCHES_TREES = process.platform === "darwin" || process.platform === "win32";

/** Tells which paths have changed. It can miss some, as on network shares, so the sweep has the last word. */
export class Watcher {
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly changed = new Map<string, number>();
  private timer?: NodeJS.Timeout;
  private isAtLimit = false;

  constructor(
    private readonly onChanged: (paths: string[]) => void,
    private readonly onLimit: () => void,
  ) {}

  add(folder: string, isRoot: boolean): void {
    if (this.watchers.has(folder) || (WATCHES_TREES && !isRoot)) return;
    try {
      const watcher = watch(folder, { recursive: WATCHES_TREES }, (kind, name) => this.note(folder, kind, name));
      watcher.on("error", () => this.forget(folder));
      this.watchers.set(folder, watcher);
    } catch (error) {
      if (!hasCode(error, "ENOSPC", "EMFILE") || this.isAtLimit) return;
      this.isAtLimit = true;
      this.onLimit();
    }
  }

  /** A watch follows its folder to a new name, and dies with its mount. The next scan of the path sets a new one. */
  forget(path: string): void {
    for (const [folder, watcher] of this.watchers) {
      if (!isWithin(path, folder)) continue;
      watcher.close();
      this.watchers.delete(folder);
    }
  }

  /** Whether a change to the path, or to a folder that holds it, is yet to be reported. */
  willReport(path: string): boolean {
    return this.timer !== undefined && [...this.changed.keys()].some((changed) => isWithin(changed, path));
  }

  close(): void {
    for (const watcher of this.watchers.values()) watcher.close();
    this.watchers.clear();
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private note(folder: string, kind: string, name: string | null): void {
    // A disc's folder is of interest, but nothing in it.
    const names = name?.split(sep) ?? [];
    if (names.some(isHiddenName) || names.slice(0, -1).some(isIgnoredName)) return;
    // A name that is not UTF-8 finds nothing, so its folder is looked at.
    const path = join(folder, name && !isMangled(name) ? name : "");
    if (kind === "rename" && path !== folder && this.watchers.has(path)) this.forget(path);
    // Linux reports a folder's own removal or unmounting under the folder's name.
    const mayBeItself = kind === "rename" && name === basename(folder) && !this.watchers.has(dirname(folder));
    if (mayBeItself) this.forget(folder);
    this.changed.set(mayBeItself ? folder : path, Date.now());
    this.timer ??= setTimeout(() => this.report(), QUIET_MS);
  }

  private report(): void {
    // The slack keeps both halves of a rename in one batch.
    const quietSince = Date.now() - QUIET_MS + 5;
    const latest = Math.max(0, ...[...new Set(this.changed.values())].filter((time) => time <= quietSince));
    const quiet = [...this.changed].flatMap(([path, time]) => (latest > 0 && time <= latest + 200 ? path : []));
    for (const path of quiet) this.changed.delete(path);
    this.timer = this.changed.size > 0 ? setTimeout(() => this.report(), QUIET_MS / 3) : undefined;
    if (quiet.length > 0) this.onChanged(quiet);
  }
}
