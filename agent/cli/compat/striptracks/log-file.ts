import { appendFileSync, existsSync, renameSync, statSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { messageOf } from "../../../../shared/base/errors.ts";
import type { Log } from "../../../base/log/logger.ts";
import { lineLog } from "../script/log.ts";
import type { StripOptions } from "./options.ts";

const DEFAULT_LOG = "/config/logs/striptracks.txt";
const LARGEST_LOG = 512_000;
const OLD_LOGS = 5;

type FileLog = Log & { hasFailed(): boolean };

/** The Arr files stderr under errors, and reads an import script's stdout as orders, so only batch mode prints the rest. */
export function openLog({ log: named = DEFAULT_LOG, debug, file: batch }: StripOptions): FileLog {
  const path = resolve(existsSync(dirname(named)) ? named : parse(named).base);
  let failed = false;
  const log = lineLog((level, text) => {
    if (level === "debug" && !debug) return;
    const line = `${level.replace(/^./, (letter) => letter.toUpperCase())}|${text}\n`;
    if (level === "warn" || level === "error") process.stderr.write(line);
    else if (batch) process.stdout.write(line);
    if (failed) return;
    try {
      rotate(path);
      appendFileSync(path, `${localTime()}|[${process.pid}]${line}`);
    } catch (error) {
      failed = true;
      log.error(`The log "${path}" cannot be written (${messageOf(error)}); fix its permissions, or give --log.`);
    }
  });
  return { ...log, hasFailed: () => failed };
}

function localTime(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 21).replace("T", " ");
}

function rotate(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size < LARGEST_LOG) return;
  const { dir, name, ext } = parse(path);
  const numbered = (number: number): string => (number < 0 ? path : join(dir, `${name}.${number}${ext}`));
  for (let number = OLD_LOGS - 1; number >= 0; number--) {
    if (existsSync(numbered(number - 1))) renameSync(numbered(number - 1), numbered(number));
  }
}
