import type { QueryParams } from "../server.ts";
import { insert, paged, timestamp } from "./api.ts";
import type { Fields, LogRow } from "./rows.ts";

const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];

export const addLog = (logs: LogRow[], fields?: Fields): LogRow =>
  insert(logs, {
    id: logs.length + 1,
    time: timestamp(),
    level: "info",
    logger: "Bootstrap",
    message: "Started",
    ...fields,
  });

/** `level` is the least severe one to list. */
export function logPage(logs: LogRow[], query: QueryParams): object {
  const rows = logs.filter(({ level }) => LEVELS.indexOf(level) >= LEVELS.indexOf(String(query.level)));
  return paged(query.sortDirection === "ascending" ? rows : rows.reverse(), query);
}
