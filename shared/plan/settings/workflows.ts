import * as z from "zod";
import { schedule } from "./schedule.ts";
import { count, setting, several, toggle } from "./setting.ts";
import { choice, numberFrom, text, yesOrNo } from "./values.ts";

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
    blocklist: yesOrNo.default(true),
    search: yesOrNo.default(true),
    foreign: yesOrNo.default(false),
  })
  .refine(({ when, hours }) => when !== "stalled" || hours > 0, "A stall takes time to tell; give hours, from 1 up.");

const janitorPolicySchema = z.strictObject({
  extends: choice("policy", BUILT_IN_POLICIES).optional(),
  keepInClient: yesOrNo.default(false),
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
  protectedTrackers: several(
    text,
    "names",
    "indexers, by name or host, whose downloads are never removed from the client",
  ),
  janitorLimit: count("the most downloads that one run takes off the queue", "count", 20, 1, MOST_PER_RUN),
  janitorSchedule: schedule("when the agent looks through the download queue"),
  janitorApply: toggle("a scheduled run cleans the queue, where it would only preview"),
  backfillLimit: count("the most searches in one run", "count", 25, 1, MOST_PER_RUN),
  backfillPause: count("the seconds between two searches", "seconds", 60, 0, LONGEST_PAUSE),
  backfillRestDays: count("how long an item is left alone after a search", "days", 7, 0, 3650),
  backfillSchedule: schedule("when the agent searches for missing items"),
  backfillApply: toggle("a scheduled run searches, where it would only estimate"),
};
