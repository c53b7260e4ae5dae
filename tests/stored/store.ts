import { cpSync, existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import Sqlite from "libsql";
import { agentBox } from "../support/agent.ts";

export const STORED_LIBRARY = "/stored-library";
export const KEEP_FOR_GOOD = "trash_days = 36500\nhistory_days = 36500\nlog_days = 36500\n";

const replaced = (text, replacements) =>
  Object.entries(replacements).reduce((result, [from, to]) => result.replaceAll(from, to), text);

export const writeJson = (file, value, replacements = {}) =>
  writeFileSync(file, `${replaced(JSON.stringify(value, null, 2), replacements)}\n`);

export const readJson = (file, replacements = {}) => JSON.parse(replaced(readFileSync(file, "utf8"), replacements));

/** A database holds whole paths, so one that moves has them replaced in every text. Its format is left alone. */
function replaceInDatabase(home, replacements) {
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

/** Keeps a stopped agent's home and library, with `facts` for the test that opens them. */
export function storeBox(box, folder, facts) {
  const replacements = { [box.dir]: STORED_LIBRARY, [`"${hostname()}"`]: '"nas"' };
  replaceInDatabase(box.home, replacements);
  for (const name of ["playfit.db", "config.toml", "saved-settings.json", "reviews"]) {
    if (existsSync(join(box.home, name))) cpSync(join(box.home, name), join(folder, "home", name), { recursive: true });
  }
  replaceInDatabase(box.home, { [STORED_LIBRARY]: box.dir });
  cpSync(box.dir, join(folder, "library"), { recursive: true });
  // Git keeps no times.
  const times = Object.fromEntries(
    readdirSync(box.dir, { recursive: true }).map((name) => [name, statSync(box.path(name)).mtimeMs]),
  );
  writeJson(join(folder, "facts.json"), { ...facts, times }, replacements);
}

/** Gives a sandbox for today's build that holds what `storeBox` kept, and the facts. */
export function restoreBox(folder) {
  const box = agentBox();
  cpSync(join(folder, "home"), box.home, { recursive: true });
  cpSync(join(folder, "library"), box.dir, { recursive: true });
  replaceInDatabase(box.home, { [STORED_LIBRARY]: box.dir });
  const { times, ...facts } = readJson(join(folder, "facts.json"), { [STORED_LIBRARY]: box.dir });
  for (const [name, time] of Object.entries(times)) {
    if (existsSync(box.path(name))) utimesSync(box.path(name), time / 1000, time / 1000);
  }
  return { box, ...facts };
}
