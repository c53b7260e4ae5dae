import * as z from "zod";
import { schedule } from "./schedule.ts";
import { setting, toggle } from "./setting.ts";
import { choice, flag, list, numberFrom, text } from "./values.ts";

export const TROUBLES = ["failed", "stalled", "import-blocked", "not-upgrade"] as const;
export const JANITOR_ACTIONS = ["remove", "ignore", "change-category", "report"] as const;
export const BUILT_IN_POLICIES = ["conservative", "default", "aggressive", "ratio-preserving"] as const;

export const MOST_PER_RUN = 1000;
export const LONGEST_PAUSE = 3600;

const janitorRuleSchema = z
  .strictObject({
    when: choice("trouble", TROUBLES),
    hours: numberFrom(0, 8760).default(0),
    message: text.optional(),
    indexer: text.optional(),
    protocol: choice("protocol", ["torrent", "usenet"]).optional(),
    action: choice("action", JANITOR_ACTIONS),
    blocklist: flag.default(true),
    search: flag.default(true),
    foreign: flag.default(false),
  })
  .refine(({ when, hours }) => when !== "stalled" || hours > 0, "A stall takes time to tell; give hours, from 1 up.");

const janitorPolicySchema = z.strictObject({
  extends: choice("policy", BUILT_IN_POLICIES).optional(),
  keepInClient: flag.default(false),
  rules: z.array(janitorRuleSchema).default([]),
});

export type Trouble = (typeof TROUBLES)[number];
export type JanitorRule = z.output<typeof janitorRuleSchema>;
export type JanitorPolicy = z.output<typeof janitorPolicySchema>;

export const workflowShape = {
  janitorPolicy: setting(text.default("default"), {
    help: `${BUILT_IN_POLICIES.join(", ")}, or one of your own`,
    value: "name",
  }),
  janitorPolicies: z.record(z.string(), janitorPolicySchema).default({}),
  protectedTrackers: setting(list(text).default([]), {
    help: "indexers, by name or host, whose downloads are never removed from the client",
    value: "names",
    repeatable: true,
  }),
  janitorLimit: setting(numberFrom(1, MOST_PER_RUN).default(20), {
    help: "the most downloads that one run takes off the queue (default: 20)",
    value: "count",
  }),
  janitorSchedule: schedule("when the agent looks through the download queue"),
  janitorApply: toggle("a scheduled run cleans the queue, where it would only preview"),
  backfillLimit: setting(numberFrom(1, MOST_PER_RUN).default(25), {
    help: "the most searches in one run (default: 25)",
    value: "count",
  }),
  backfillPause: setting(numberFrom(0, LONGEST_PAUSE).default(60), {
    help: "the seconds between two searches (default: 60)",
    value: "seconds",
  }),
  backfillRestDays: setting(numberFrom(0, 3650).default(7), {
    help: "how long an item is left alone after a search (default: 7)",
    value: "days",
  }),
  backfillSchedule: schedule("when the agent searches for missing items"),
  backfillApply: toggle("a scheduled run searches, where it would only estimate"),
};
