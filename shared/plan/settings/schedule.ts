import { Cron } from "croner";
import type * as z from "zod";
import { optional } from "./setting.ts";
import { checkedText } from "./values.ts";

export function checkSchedule(cron: string): void {
  try {
    if (new Cron(cron).nextRun()) return;
  } catch {
    // Its own wording names its internals.
  }
  throw new Error(`"${cron}" is not a schedule. Write it as cron does, like "30 4 * * 1", or as @hourly or @daily.`);
}

export const schedule = (help: string): z.ZodOptional<z.ZodType<string>> =>
  optional(checkedText(checkSchedule), "cron", `${help}, as cron writes it`);
