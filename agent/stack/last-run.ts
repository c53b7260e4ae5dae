import type { ScheduleStatus } from "../../shared/api/stack.ts";
import type { Database } from "../base/storage/database.ts";

/** `trouble` stands for what was last alerted, where that is not the summary. */
export type LastRun = NonNullable<ScheduleStatus["last"]> & { trouble?: string };

export const lastRun = (db: Database, key: string): LastRun | undefined =>
  JSON.parse(db.meta(key) ?? "null") ?? undefined;

export const recordRun = (db: Database, key: string, run: Omit<LastRun, "time">): void =>
  db.setMeta(key, JSON.stringify({ time: new Date().toISOString(), ...run }));
