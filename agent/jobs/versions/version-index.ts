import { join, sep } from "node:path";
import { pick } from "es-toolkit";
import { pageSize } from "../../../shared/api/route.ts";
import type { VersionFile, VersionFileQuery, VersionState } from "../../../shared/api/versions.ts";
import type { MediaInfo } from "../../../shared/media/info/media-info.ts";
import type { Library } from "../../base/config/agent-config.ts";
import type { Spot } from "../../base/files/version-record.ts";
import type { Database, SqlValue } from "../../base/storage/database.ts";
import { allOf } from "../../base/storage/filters.ts";
import type { Job, WorkLane } from "../job.ts";

/** Where a version's files lie, and how many folders below the top of its mirror. */
export type Whereabouts = Spot & { depth: number };

/** The original and the settings for which something holds. Without `settingsKey`, it holds under any. */
type Basis = Pick<Job, "identity" | "settingsKey">;

/** What its file is expected to take, which is nothing where the original plays, and the lane to start its job in. */
export type Forecast = Basis & { bytes: number; lane?: WorkLane };

export type Urgency = Pick<Job, "origin" | "priority">;

/** What one version has of one film. */
export type Entry = VersionFile & {
  /** The root of the original's library. */
  library: string;
  /** Of the original, at the last look. */
  identity?: string;
  disk?: string;
  inode?: string;
  /** All that the state was judged by. It is absent where another look is due. */
  stamp?: string;
  forecast?: Forecast;
  /** How its last job ended, where that left nothing on the disk. */
  outcome?: Basis & Pick<VersionFile, "state" | "reason">;
  /** How many jobs in a row have ended well, with no look finding it up to date after them. */
  fruitlessJobs?: number;
  /** Someone asked for this film by name, or a play did, so it goes before any choice of titles. */
  isAsked?: boolean;
  /** It is kept in step whatever `auto_convert` says, since it has had a file or has arrived under `new`. */
  isFollowed?: boolean;
  /** For its next job. */
  urgency?: Urgency;
  /** Where its files may lie until they have followed a rename. */
  movedFrom?: Whereabouts[];
  /** The film that has taken the place of its original. */
  upgradedTo?: string;
};

export function blankEntry(version: string, original: string, { root }: Library): Entry {
  return { version, original, library: root, state: "wanted", path: null, bytes: 0, reason: null };
}

export type MadeVersion = { version: string; path: string; media: MediaInfo };

type Row = Omit<Entry, "reason"> & { data: string };

const COLUMNS = "version, original, library, state, path, bytes, data";

const fromRow = ({ data, ...columns }: Row): Entry => ({ ...JSON.parse(data), ...columns });

const fileOf = (entry: Entry): VersionFile => pick(entry, ["version", "original", "state", "path", "bytes", "reason"]);

/** The versions of each film. It is only an index: the records beside the files fill it again. */
export class VersionIndex {
  onChange?: (entry: Entry) => void;
  private readonly writes = new Map<string, number>();

  constructor(private readonly db: Database) {}

  get(version: string, original: string): Entry | undefined {
    return this.where("version = ? AND original = ?", version, original)[0];
  }

  /** For a version's file or link. */
  originalOf(path: string): { original: string; version: string } | undefined {
    const [entry] = this.where("path = ?", path);
    return entry && { original: entry.original, version: entry.version };
  }

  entriesOf(original: string): Entry[] {
    return this.where("original = ? ORDER BY version", original);
  }

  filesOf(original: string): VersionFile[] {
    return this.entriesOf(original).map(fileOf);
  }

  /** Those that have a file of their own, which is up to date. */
  madeOf(original: string): MadeVersion[] {
    const sql = `SELECT version, path, media FROM versions
      WHERE original = ? AND state = 'made' AND media IS NOT NULL ORDER BY version`;
    const rows = this.db.all<Record<keyof MadeVersion, string>>(sql, original);
    return rows.map(({ version, path, media }) => ({ version, path, media: JSON.parse(media) }));
  }

  /** Without `media`, the probe that it had stays. */
  put(entry: Entry, media?: MediaInfo): void {
    const { version, original, library, state, path, bytes, ...data } = entry;
    this.db.run(
      `INSERT INTO versions (${COLUMNS}, media) VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (version, original)
       DO UPDATE SET library = ?3, state = ?4, path = ?5, bytes = ?6, data = ?7, media = iif(?6, coalesce(?8, media), NULL)`,
      version,
      original,
      library,
      state,
      path,
      bytes,
      JSON.stringify(data),
      media ? JSON.stringify(media) : null,
    );
    this.noteChange(entry);
  }

  remove(entry: Entry): void {
    this.db.run("DELETE FROM versions WHERE version = ? AND original = ?", entry.version, entry.original);
    this.noteChange(entry);
  }

  /** It takes the place of any entry that the other film has. */
  move(entry: Entry, original: string): void {
    const sql = "UPDATE OR REPLACE versions SET original = ? WHERE version = ? AND original = ?";
    this.db.run(sql, original, entry.version, entry.original);
    this.noteChange(entry);
  }

  /** A disk may get another number at each mount. One of its films that is met again speaks for those that are not. */
  renumberDisk({ version, library, disk = "" }: Entry, now: string): void {
    const sql = `UPDATE versions SET data = json_set(data, '$.disk', ?)
      WHERE version = ? AND library = ? AND data ->> 'disk' = ?`;
    this.db.run(sql, now, version, library, disk);
  }

  /** Each of `kept` is a version's name and a library's root. Gives whether there were others. */
  keepOnly(kept: readonly string[][]): boolean {
    const sql =
      "DELETE FROM versions WHERE (version, library) NOT IN (SELECT value ->> 0, value ->> 1 FROM json_each(?))";
    return this.db.run(sql, JSON.stringify(kept)) > 0;
  }

  ofVersion(version: string): Entry[] {
    return this.where("version = ?", version);
  }

  /** The films that lack the version, or that the libraries do not list. */
  unsettled(version: string): string[] {
    const sql = `SELECT original FROM versions WHERE version = ?
      AND (state = 'wanted' OR NOT EXISTS (SELECT 1 FROM files WHERE files.path = original))`;
    return this.db.all<Pick<Entry, "original">>(sql, version).map(({ original }) => original);
  }

  /** The films whose paths begin so. */
  originalsFrom(start: string): string[] {
    const sql = "SELECT DISTINCT original FROM versions WHERE original >= ?1 AND original < ?1 || char(1114111)";
    return this.db.all<Pick<Entry, "original">>(sql, start).map(({ original }) => original);
  }

  hasFilesUnder(version: string, folder: string): boolean {
    const sql = "SELECT 1 FROM versions WHERE version = ? AND instr(path, ?) = 1";
    return this.db.get(sql, version, join(folder, sep)) !== undefined;
  }

  /** Grows with each change to one of the version's entries. */
  writesOf(version: string): number {
    return this.writes.get(version) ?? 0;
  }

  counts(): { version: string; state: VersionState; films: number; bytes: number }[] {
    return this.db.all(
      "SELECT version, state, count(*) AS films, sum(bytes) AS bytes FROM versions GROUP BY version, state",
    );
  }

  page(query: VersionFileQuery): { items: VersionFile[]; total: number } {
    const { version, original, state } = query;
    const { test, values } = allOf({ "version = ?": version, "original = ?": original, "state = ?": state });
    const page = this.where(
      `${test} ORDER BY original, version LIMIT ? OFFSET ?`,
      ...values,
      pageSize(query),
      query.offset,
    );
    return {
      items: page.map(fileOf),
      total: this.db.value<number>(`SELECT count(*) AS value FROM versions WHERE ${test}`, ...values) ?? 0,
    };
  }

  private noteChange(entry: Entry): void {
    this.writes.set(entry.version, this.writesOf(entry.version) + 1);
    this.onChange?.(entry);
  }

  private where(condition: string, ...values: SqlValue[]): Entry[] {
    return this.db.all<Row>(`SELECT ${COLUMNS} FROM versions WHERE ${condition}`, ...values).map(fromRow);
  }
}
