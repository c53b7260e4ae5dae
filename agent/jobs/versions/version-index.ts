import { pick } from "es-toolkit";
import { pageSize } from "../../../shared/api/route.ts";
import type { VersionFile, VersionFileQuery, VersionState } from "../../../shared/api/versions.ts";
import type { MediaInfo } from "../../../shared/media/info/media-info.ts";
import type { Database, SqlValue } from "../../base/storage/database.ts";

/** What one version has of one film, and what that was judged by. */
export type Entry = VersionFile & {
  /** The root of the original's library. */
  library: string;
  /** The original, the settings and the version's file as they were then. While they stay so, the state holds. */
  judged?: { original: string; settings: string; file?: string };
  /** Someone asked for this film by name, so no choice of titles leaves it out. */
  isAsked?: boolean;
  /** What its file is expected to take. */
  estimate?: number;
};

export type MadeVersion = { version: string; path: string; media: MediaInfo };

type Row = Omit<Entry, "reason"> & { data: string };

const COLUMNS = "version, original, library, state, path, bytes, data";

const fromRow = ({ data, ...columns }: Row): Entry => ({ ...JSON.parse(data), ...columns });

const fileOf = (entry: Entry): VersionFile => pick(entry, ["version", "original", "state", "path", "bytes", "reason"]);

/** The versions of each film. It is only an index: the records beside the files fill it again. */
export class VersionIndex {
  onChange?: (entry: Entry) => void;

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
    this.onChange?.(entry);
  }

  remove(entry: Entry): void {
    this.db.run("DELETE FROM versions WHERE version = ? AND original = ?", entry.version, entry.original);
    this.onChange?.(entry);
  }

  counts(): { version: string; state: VersionState; films: number; bytes: number }[] {
    return this.db.all(
      "SELECT version, state, count(*) AS films, sum(bytes) AS bytes FROM versions GROUP BY version, state",
    );
  }

  page(query: VersionFileQuery): { items: VersionFile[]; total: number } {
    const { version, original, state } = query;
    const filters = Object.entries({ version, original, state }).filter(([, value]) => value !== undefined);
    const test = filters.map(([column]) => `${column} = ?`).join(" AND ") || "true";
    const values = filters.map(([, value]) => value ?? null);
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

  private where(condition: string, ...values: SqlValue[]): Entry[] {
    return this.db.all<Row>(`SELECT ${COLUMNS} FROM versions WHERE ${condition}`, ...values).map(fromRow);
  }
}
