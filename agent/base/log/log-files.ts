import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { attempt } from "es-toolkit";
import { type LogEntry, type LogQuery, logEntrySchema } from "../../../shared/api/system.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import { LOG_LEVELS } from "../../../shared/plan/settings/agent.ts";
import { playfitHome } from "../config/home.ts";

export const logFolder = (): string => join(playfitHome(), "logs");

/** The days that have a log, the latest first. */
export async function loggedDays(): Promise<string[]> {
  const names = await readdir(logFolder()).catch(() => []);
  return names
    .flatMap((name) => /^(\d{4}-\d\d-\d\d)\.log$/.exec(name)?.[1] ?? [])
    .sort()
    .reverse();
}

export async function removeOldLogs(keptDays: number): Promise<void> {
  const oldest = new Date(Date.now() - keptDays * DAY_MS).toISOString().slice(0, 10);
  for (const day of await loggedDays()) if (day < oldest) await rm(join(logFolder(), `${day}.log`), { force: true });
}

/** One day's entries, the latest first. */
export async function readLog(day: string, { level = "debug", search = "" }: LogQuery): Promise<LogEntry[]> {
  const text = await readFile(join(logFolder(), `${day}.log`), "utf8").catch(() => "");
  const wanted: readonly string[] = LOG_LEVELS.slice(LOG_LEVELS.indexOf(level));
  return text
    .split("\n")
    .filter((line) => line.toLowerCase().includes(search.toLowerCase()))
    .flatMap(entryIn)
    .filter((entry) => wanted.includes(entry.level.toLowerCase()))
    .reverse();
}

/** A crash can leave half a line. */
const entryIn = (line: string): LogEntry | [] => attempt(() => logEntrySchema.parse(JSON.parse(line)))[1] ?? [];
