import { chown, copyFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { attempt } from "es-toolkit";
import Sqlite from "libsql";
import { exists, flushFile, flushFolder } from "../files/durable.ts";
import { lockHome } from "./agent-lock.ts";
import { IS_WHOLE } from "./damage.ts";
import { Database, databasePath } from "./database.ts";
import { MIGRATIONS } from "./migrations.ts";

/** What it means to lose rows of each table. The others are filled again by themselves. */
const LOSSES: Record<string, string> = {
  meta: "the password, a pause, and how far each Arr's history was read",
  sessions: "sign-ins",
  jobs: 'jobs, queued or past ("playfit undo" still brings their originals back)',
  handled: "which files were undone or cancelled (auto_convert may convert those again)",
  files: "the library's index (the next scan fills it again)",
  outbox: "messages that the services had yet to be sent",
  audit: "the audit log",
  tokens: "tokens",
  plays: "the record of playback",
};
/** After a row that cannot be read, this many are tried one by one, and then the steps double. */
const SINGLE_STEPS = 256;
const LONGEST_STEP = 2 ** 32;

export type Repaired = { keptAs: string; losses: string[] };

/** Puts all that can be read of a damaged database in a new one, and keeps the old beside it. Gives nothing if it is whole. */
export async function repairDatabase(path = databasePath()): Promise<Repaired | undefined> {
  if (!(await exists(path))) return undefined;
  const lock = await lockHome(dirname(path));
  const keptAs = `${path}.damaged-${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}`;
  const fresh = `${path}.new`;
  try {
    // Only the copy is opened: a connection that outlived the swap would take the new file's log for its own.
    for (const ending of ["", "-wal"]) if (await exists(path + ending)) await copyFile(path + ending, keptAs + ending);
    if (await Database.isWhole(keptAs)) {
      for (const ending of ["", "-wal", "-shm"]) await rm(keptAs + ending, { force: true });
      return undefined;
    }
    await rm(fresh, { force: true });
    await writeFile(fresh, "", { mode: 0o600 });
    const losses = salvage(keptAs, fresh);
    const { uid, gid } = await stat(path);
    await chown(fresh, uid, gid).catch(() => {});
    for (const file of [fresh, keptAs]) await flushFile(file);
    for (const ending of ["-wal", "-shm"]) await rm(path + ending, { force: true });
    await rename(fresh, path);
    await flushFolder(dirname(path));
    return { keptAs, losses };
  } finally {
    lock.release();
  }
}

/** The new file gets the old one's format, and is brought up to date when it is opened. Gives what was lost. */
function salvage(from: string, to: string): string[] {
  const old = new Sqlite(from);
  const valuesOf = <Value>(sql: string): Value[] => (old.prepare(sql).raw().all() as [Value][]).map(([value]) => value);
  const isReadable = attempt(() => valuesOf("SELECT name FROM sqlite_master"))[0] === null;
  if (!isReadable) return Object.values(LOSSES);
  const [version = 0] = valuesOf<number>("PRAGMA user_version");
  const fresh = new Sqlite(to);
  fresh.exec(`${MIGRATIONS.slice(0, version).join(";")}; PRAGMA user_version = ${version}`);
  fresh.close();

  old.prepare("ATTACH ? AS fresh").run([to]);
  old.exec("PRAGMA fresh.synchronous = OFF; PRAGMA fresh.journal_mode = MEMORY");
  const tables = valuesOf<string>("SELECT name FROM fresh.sqlite_master WHERE type = 'table'");
  const losses = tables.flatMap((table) => (LOSSES[table] && !copyRows(old, table) ? LOSSES[table] : []));
  old.exec("DETACH fresh");
  old.close();
  return losses;
}

/** Gives whether it had them all. No value passes through here, since a damaged one need not be text. */
function copyRows(db: Sqlite.Database, table: string): boolean {
  const [source, isWhole = "true"] = [`main.${table} NOT INDEXED`, IS_WHOLE[table]];
  const copy = (rows: string): number | null =>
    attempt(
      () =>
        db.prepare(`INSERT OR IGNORE INTO fresh.${table} SELECT * FROM ${source} WHERE ${rows} AND ${isWhole}`).run([])
          .changes,
    )[1];
  const first = (sql: string): [unknown, number | undefined | null] =>
    attempt(() => (db.prepare(sql).raw().all() as [number][])[0]?.[0]);
  const copied = copy("true");
  if (copied !== null) return copied === first(`SELECT count(*) FROM ${source}`)[1];

  for (let after = 0, failures = 0, step = 1; step <= LONGEST_STEP; ) {
    const [error, row] = first(`SELECT rowid FROM ${source} WHERE rowid > ${after} ORDER BY rowid LIMIT 1`);
    if (!error && row === undefined) break;
    const isRead = typeof row === "number" && row > after;
    failures = isRead ? 0 : failures + 1;
    step = failures > SINGLE_STEPS ? step * 2 : 1;
    after = isRead ? row : after + step;
    if (isRead) copy(`rowid = ${row}`);
  }
  return false;
}
