import { appendFile, mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import Sqlite from "libsql";
import { hasCode, messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { playfitHome } from "../config/home.ts";
import { disk } from "../files/disk.ts";
import { flushFile } from "../files/durable.ts";
import { MIGRATIONS } from "./migrations.ts";

export type SqlValue = string | number | null;

const VERSION_OFFSET = 60;

export const databasePath = (): string => join(playfitHome(), "playfit.db");

export class Database {
  private readonly sqlite: Sqlite.Database;
  private readonly statements = new Map<string, Sqlite.Statement>();
  private flushing: Promise<void> = Promise.resolve();
  private nextFlush?: Promise<void>;

  private constructor(private readonly path: string) {
    this.sqlite = new Sqlite(path);
    this.sqlite.exec("PRAGMA busy_timeout = 10000");
    assertKnown(path, this.version());
    this.sqlite.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8000000");
    this.migrate();
  }

  static async open(path = databasePath()): Promise<Database> {
    await mkdir(dirname(path), { recursive: true });
    await appendFile(path, "", { mode: 0o600 });
    // SQLite may write to a file just by opening it, so a newer one is recognised by its header.
    const header = Buffer.from(await disk.read(path, (source) => source.read(0, VERSION_OFFSET + 4)));
    const isSqlite = header.length > VERSION_OFFSET + 3 && header.toString("latin1").startsWith("SQLite format 3");
    if (isSqlite) assertKnown(path, header.readUInt32BE(VERSION_OFFSET));
    try {
      return new Database(path);
    } catch (cause) {
      if (cause instanceof PlayfitError) throw cause;
      const advice = "restore a backup of it, or move it away to start with no history (no film is affected)";
      throw new PlayfitError("unreadable", `"${path}" cannot be opened (${messageOf(cause)}); ${advice}.`, { cause });
    }
  }

  /** For a command that can do without a lasting record. */
  static inMemory(): Database {
    return new Database(":memory:");
  }

  private version(): number {
    return this.get<{ user_version: number }>("PRAGMA user_version")?.user_version ?? 0;
  }

  private migrate(): void {
    if (this.version() === MIGRATIONS.length) return;
    this.transaction(() => {
      for (const migration of MIGRATIONS.slice(this.version())) this.sqlite.exec(migration);
      this.sqlite.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
    });
    // This brings the new version into the header.
    this.sqlite.exec("PRAGMA wal_checkpoint(TRUNCATE)");
  }

  private prepared(sql: string): Sqlite.Statement {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: SqlValue[]): number {
    return this.prepared(sql).run(values).changes;
  }

  get<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.prepared(sql).get(values) as Row | undefined;
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.prepared(sql).all(values) as Row[];
  }

  /** The first column of the first row, which the query must name `value`. */
  value<Result extends SqlValue>(sql: string, ...values: SqlValue[]): Result | undefined {
    return this.get<{ value: Result }>(sql, ...values)?.value ?? undefined;
  }

  transaction<Result>(work: () => Result): Result {
    if (this.sqlite.inTransaction) return work();
    this.sqlite.exec("BEGIN IMMEDIATE");
    try {
      const result = work();
      this.sqlite.exec("COMMIT");
      return result;
    } catch (error) {
      if (this.sqlite.inTransaction) this.sqlite.exec("ROLLBACK");
      throw error;
    }
  }

  meta(key: string): string | undefined {
    return this.value<string>("SELECT value FROM meta WHERE key = ?", key);
  }

  setMeta(key: string, value: string | undefined): void {
    if (value === undefined) this.run("DELETE FROM meta WHERE key = ?", key);
    else this.run("INSERT OR REPLACE INTO meta VALUES (?, ?)", key, value);
  }

  /**
   * A commit survives a crash; after this it survives a power cut too. Syncing the log here, not in each commit, keeps
   * the wait off the event loop and lets a burst of requests share one.
   */
  flush(): Promise<void> {
    this.nextFlush ??= this.flushing.then(() => {
      const flushed = flushFile(`${this.path}-wal`).catch((error: unknown) => {
        if (!hasCode(error, "ENOENT")) throw error;
      });
      this.nextFlush = undefined;
      this.flushing = flushed.catch(() => {});
      return flushed;
    });
    return this.nextFlush;
  }

  close(): void {
    this.sqlite.exec("PRAGMA wal_checkpoint(PASSIVE)");
    this.sqlite.close();
  }
}

function assertKnown(path: string, version: number): void {
  if (version <= MIGRATIONS.length) return;
  throw new PlayfitError(
    "refused",
    `"${path}" is from a newer playfit (format ${version}; this one reads up to ${MIGRATIONS.length}), and was left ` +
      "untouched; upgrade playfit, or set PLAYFIT_HOME to another folder.",
  );
}
