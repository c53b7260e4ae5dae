import type { Stats } from "node:fs";
import { stat, utimes } from "node:fs/promises";
import type { Warning } from "../../shared/plan/planner/plan.ts";
import { HALF_A_MICROSECOND } from "../base/files/dates.ts";

/** More than the second that Jellyfin overlooks, and no less than FAT can store. */
const NOTICED_MS = 2000;

const DATE_NOT_KEPT: Warning = {
  code: "date-not-kept",
  message: "The disk did not let the new file have the original's date; check how it is mounted",
};

/**
 * The index, the queue, backups and media servers all tell two files apart by size and time, so a replacement of the
 * same size gets a slightly later time than its source's.
 */
export const dateInPlaceOf = (source: Stats, size: number): number =>
  source.mtimeMs + (size === source.size ? NOTICED_MS : 0);

/** Gives a result its source's modification time. */
export async function keepDate(result: string, source: Stats, isReplacing: boolean): Promise<Warning[]> {
  const { size, atime } = await stat(result);
  const wantedMs = isReplacing ? dateInPlaceOf(source, size) : source.mtimeMs;
  // Some shares refuse this, and others ignore it.
  await utimes(result, atime, wantedMs / 1000 + HALF_A_MICROSECOND).catch(() => {});
  return Math.abs((await stat(result)).mtimeMs - wantedMs) < NOTICED_MS ? [] : [DATE_NOT_KEPT];
}
