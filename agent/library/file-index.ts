import type { Stats } from "node:fs";
import { sep } from "node:path";
import { isEqual } from "es-toolkit";
import type { FileQuery, LibraryFile, ProbeQuery } from "../../shared/api/library.ts";
import { pageSize } from "../../shared/api/route.ts";
import type { Message } from "../../shared/base/text/message.ts";
import type { MediaInfo } from "../../shared/media/info/media-info.ts";
import type { PlanAction } from "../../shared/plan/planner/plan.ts";
import type { PlanJson } from "../../shared/plan/planner/plan-json.ts";
import type { Facts, IndexEntry } from "../../shared/plan/survey/verdict.ts";
import { mayTakeVersion } from "../../shared/plan/versions/instead.ts";
import type { Library } from "../base/config/agent-config.ts";
import type { Database } from "../base/storage/database.ts";
import { allOf } from "../base/storage/filters.ts";
import { ChangeLog } from "./change-log.ts";

/** What tells a scan whether a file needs another look. */
export type Indexed = {
  path: string;
  library: string;
  size: number;
  modified: number;
  inode: string;
  disk: string;
  action: PlanAction;
  settingsKey: string;
  /** The file's ctime when it was last examined. */
  checked: number;
  error: string | null;
};

export type ScanResult = { media?: MediaInfo; facts?: Facts; plan?: PlanJson; error?: Message };

type PageRow = Pick<Indexed, "path" | "library" | "size" | "action" | "error" | "modified"> &
  Record<"plan" | "parts", string | null>;

const COLUMNS = "path, library, size, modified, inode, disk, action, settings_key AS settingsKey, checked, error";
const MADE = "FROM versions WHERE state = 'made' AND original";
const ENTRY = `path, library, size, media AS probe, facts,
  (SELECT '[' || group_concat(versions.media) || ']' ${MADE} = files.path) AS versions`;

export const modifiedOf = ({ mtimeMs }: Pick<Stats, "mtimeMs">): number => Math.trunc(mtimeMs);

/** Every video of the libraries, with its probe and its plan. */
export class FileIndex {
  readonly changes = new ChangeLog();

  constructor(private readonly db: Database) {}

  get(path: string): Indexed | undefined {
    return this.db.get(`SELECT ${COLUMNS} FROM files WHERE path = ?`, path);
  }

  /** Files that this one may be under an earlier name. */
  lookalikes(stats: Pick<Stats, "size" | "mtimeMs">): Indexed[] {
    return this.db.all(
      `SELECT ${COLUMNS} FROM files WHERE size = ? AND modified = ? LIMIT 20`,
      stats.size,
      modifiedOf(stats),
    );
  }

  mediaOf(path: string): MediaInfo | undefined {
    const json = this.db.value<string>("SELECT media AS value FROM files WHERE path = ?", path);
    return json ? JSON.parse(json) : undefined;
  }

  factsOf(path: string): Facts {
    return JSON.parse(this.db.value<string>("SELECT facts AS value FROM files WHERE path = ?", path) ?? "{}");
  }

  planOf(path: string): PlanJson | undefined {
    const json = this.db.value<string>("SELECT plan AS value FROM files WHERE path = ?", path);
    return json ? JSON.parse(json) : undefined;
  }

  /** The library's own devices for which a version of this film has been made. */
  servedDevices(path: string, { target, versions }: Library): string[] {
    const made = this.db.all<{ version: string }>(`SELECT version ${MADE} = ?`, path).map(({ version }) => version);
    const theirs = versions.filter(({ name }) => made.includes(name)).flatMap((version) => version.target);
    return target.map(({ id }) => id).filter((id) => theirs.some((device) => device.id === id));
  }

  /** Hears that a version of the film came or went. Says whether its plan is outdated by that. */
  noteVersions(path: string, library: Library): boolean {
    this.changes.note(path);
    const { served } = this.factsOf(path);
    const plan = this.planOf(path);
    if (!served && !(plan && mayTakeVersion(plan))) return false;
    if (isEqual(served ?? [], this.servedDevices(path, library))) return false;
    return this.db.run("UPDATE files SET settings_key = '' WHERE path = ?", path) > 0;
  }

  put(path: string, library: Library, stats: Stats, { media, facts, plan, error }: ScanResult): void {
    this.changes.note(path);
    this.db.run(
      `INSERT OR REPLACE INTO files (path, library, size, modified, inode, disk, action, settings_key, checked, error, plan, media, facts, error_parts)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      path,
      library.root,
      stats.size,
      modifiedOf(stats),
      String(stats.ino),
      String(stats.dev),
      plan?.action ?? "refuse",
      library.settingsKey,
      Math.ceil(stats.ctimeMs),
      error?.message ?? null,
      ...[plan, media, facts, error?.parts].map((each) => (each ? JSON.stringify(each) : null)),
    );
  }

  /** Some file systems number their files anew at each mount. */
  renumber(path: string, { ino, dev }: Stats): void {
    this.db.run("UPDATE files SET inode = ?, disk = ? WHERE path = ?", String(ino), String(dev), path);
  }

  /** The plan names the file, so it counts as outdated. */
  move(from: string, to: string): void {
    for (const path of [from, to]) this.changes.note(path);
    this.db.run("UPDATE OR REPLACE files SET path = ?, settings_key = '' WHERE path = ?", to, from);
  }

  remove(path: string): void {
    this.changes.note(path);
    this.db.run("DELETE FROM files WHERE path = ?", path);
  }

  keepLibraries(roots: readonly string[]): void {
    const sql = "DELETE FROM files WHERE library NOT IN (SELECT value FROM json_each(?))";
    if (this.db.run(sql, JSON.stringify(roots)) > 0) this.changes.noteEverything();
  }

  /** The file itself, or those under a folder, a few at a time. */
  *pathsAt(path: string): Generator<string> {
    if (this.get(path)) yield path;
    const folder = path.endsWith(sep) ? path.slice(0, -1) : path;
    const end = folder + String.fromCharCode(sep.charCodeAt(0) + 1);
    for (let after: string | undefined = folder + sep; after !== undefined; ) {
      const sql = "SELECT path FROM files WHERE path > ? AND path < ? ORDER BY path LIMIT 2000";
      const rows: { path: string }[] = this.db.all(sql, after, end);
      for (const row of rows) yield row.path;
      after = rows.at(-1)?.path;
    }
  }

  hasFilesOf(root: string): boolean {
    return this.db.get("SELECT 1 FROM files WHERE library = ?", root) !== undefined;
  }

  counts(): { library: string; action: PlanAction; files: number }[] {
    return this.db.all("SELECT library, action, count(*) AS files FROM files GROUP BY action, library");
  }

  entriesAfter(query: ProbeQuery): { items: IndexEntry[]; total: number } {
    const sql = `SELECT ${ENTRY} FROM files WHERE path > ? ORDER BY path LIMIT ? OFFSET ?`;
    return {
      items: this.db.all(sql, query.after ?? "", pageSize(query), query.offset),
      total: this.db.value<number>("SELECT count(*) AS value FROM files") ?? 0,
    };
  }

  entriesAt(paths: readonly string[]): IndexEntry[] {
    return this.db.all(
      `SELECT ${ENTRY} FROM files WHERE path IN (SELECT value FROM json_each(?))`,
      JSON.stringify(paths),
    );
  }

  page(query: FileQuery): { items: LibraryFile[]; total: number } {
    const { test, values } = allOf({
      "action = ?": query.action,
      "library = ?": query.library || undefined,
      "path LIKE ? ESCAPE '\\'": query.search ? `%${query.search.replace(/[\\%_]/g, "\\$&")}%` : undefined,
    });
    const where = `FROM files WHERE ${test}`;
    // The inner query skips along an index, without reading the rows that it passes.
    const ids = `SELECT id ${where} ORDER BY path LIMIT ? OFFSET ?`;
    const columns = "path, library, size, action, error, modified, plan, error_parts AS parts";
    const sql = `SELECT ${columns} FROM files WHERE id IN (${ids}) ORDER BY path`;
    const rows = this.db.all<PageRow>(sql, ...values, pageSize(query), query.offset);
    return {
      items: rows.map(({ modified, plan, parts, ...file }) => ({
        ...file,
        errorParts: parts ? JSON.parse(parts) : undefined,
        modifiedAt: new Date(modified).toISOString(),
        plan: JSON.parse(plan ?? "null"),
      })),
      total: this.db.value<number>(`SELECT count(*) AS value ${where}`, ...values) ?? 0,
    };
  }
}
