import { paged, timestamp } from "./api.ts";

const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];

export function addLog(logs, fields = {}) {
  logs.push({
    id: logs.length + 1,
    time: timestamp(),
    level: "info",
    logger: "Bootstrap",
    message: "Started",
    ...fields,
  });
  return logs.at(-1);
}

/** `level` is the least severe one to list. */
export const logRoutes = (logs) => ({
  "GET /log": ({ query }) => {
    const rows = logs.filter(({ level }) => LEVELS.indexOf(level) >= LEVELS.indexOf(query.level));
    return paged(query.sortDirection === "ascending" ? rows : rows.reverse(), query);
  },
});
