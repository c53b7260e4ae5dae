import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Sqlite from "libsql";

export const RELEASES = fileURLToPath(new URL("./releases", import.meta.url));
export const STORED_LIBRARY = "/stored-library";
export const PASSWORD = "a stored password";

/** A database holds whole paths, so one that moves has them replaced in every text. Its format is left alone. */
export function replaceInDatabase(home, replacements) {
  const db = new Sqlite(join(home, "playfit.db"));
  for (const { name: table } of db.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").all()) {
    for (const { name } of db.prepare(`PRAGMA table_info("${table}")`).all()) {
      const sql = `UPDATE "${table}" SET "${name}" = replace("${name}", ?, ?) WHERE typeof("${name}") = 'text'`;
      for (const pair of Object.entries(replacements)) db.prepare(sql).run(pair);
    }
  }
  db.exec("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
  db.close();
}
