import { schedule } from "./schedule.ts";
import { optional, toggle } from "./setting.ts";
import { text } from "./values.ts";

export const ruleShape = {
  rulesFile: optional(text, "file", "a file of library rules, in Roombarr's format"),
  rulesSchedule: schedule("when to run the rules, if not on the file's own schedule"),
  rulesApply: toggle("let scheduled runs of the rules delete, unmonitor and convert, not only preview"),
  rulesDeleteOnNull: toggle("also delete what matches only because a value is missing, such as a date"),
};
