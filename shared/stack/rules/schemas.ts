import * as z from "zod";
import { partsSchema } from "../../base/text/message-schema.ts";
import { LOSS_KINDS } from "../../plan/settings/loss-kinds.ts";
import { OUTCOMES, RULE_ACTIONS, TARGETS } from "./model.ts";

const outcomeSchema = z
  .enum(OUTCOMES)
  .describe(
    "unknown: the service does not know the item. partly: true of some of its files or requests. " +
      "by-null: true only because a value is missing.",
  );

const conditionSchema = z.object({
  depth: z.number().describe("A group is followed by its conditions, one level deeper."),
  text: z.string(),
  outcome: outcomeSchema,
  found: z.string().optional().describe("The item's value of the field."),
});

const itemSchema = z.object({
  key: z.string().describe("Stands for this action on this item."),
  instance: z.string(),
  title: z.string(),
  bytes: z.number(),
  action: z.enum([...RULE_ACTIONS, "none"]),
  status: z
    .enum(["planned", "held", "unchanged", "done", "failed", "skipped"])
    .describe("held: a safeguard stands in the way. skipped: it was planned, and not tried."),
  reason: z.string().optional(),
  reasonParts: partsSchema,
  byNull: z.boolean().describe("It matches only because a value is missing."),
  lowersQuality: z.boolean().describe("A conversion that counts against the cap on deletes."),
  losses: z.array(z.enum(LOSS_KINDS)).optional().describe("The kinds of loss that converting its files causes."),
  files: z.array(z.string()).optional().describe("The files to convert."),
  rules: z
    .array(
      z.object({
        name: z.string(),
        action: z.enum(RULE_ACTIONS),
        outcome: outcomeSchema,
        conditions: z.array(conditionSchema),
      }),
    )
    .describe("Those that match or cannot be decided; with `explain`, all."),
});

const ruleSchema = z.object({
  name: z.string(),
  target: z.enum(TARGETS),
  action: z.enum(RULE_ACTIONS),
  line: z.number().optional(),
});

export const rulesRequestSchema = z.strictObject({
  apply: z.boolean().default(false).describe("Delete, unmonitor and convert. Otherwise it only previews."),
  only: z.array(z.string()).optional().describe("Keys from a preview. Nothing else is acted on."),
  instance: z.string().optional().describe("Only this instance, or those of this app."),
  explain: z
    .string()
    .optional()
    .describe("List only the items with this in their title, matched or not, with every rule. Not with `apply`."),
});

export const rulesReportSchema = z
  .object({
    applied: z.boolean(),
    examined: z.number().describe("Films and seasons."),
    rules: z.array(ruleSchema.extend({ matched: z.number(), undecided: z.number() })),
    items: z.array(itemSchema).describe("What would change comes first."),
    notes: z.array(z.string()),
    refusal: z.string().optional().describe("Why nothing is, or would be, carried out."),
    error: z.string().optional().describe("The failure that stopped the run after it had begun to write."),
    errorParts: partsSchema,
  })
  .meta({ id: "RulesReport" });

export const rulesCheckSchema = z.object({
  file: z.string().optional().describe("Absent while `rules_file` is not set."),
  rules: z.array(ruleSchema),
  notes: z.array(z.string()),
});

export type RulesRequest = z.output<typeof rulesRequestSchema>;
export type RulesReport = z.output<typeof rulesReportSchema>;
export type RulesCheck = z.output<typeof rulesCheckSchema>;
export type RuleSummary = z.output<typeof ruleSchema>;
export type ItemReport = z.output<typeof itemSchema>;
export type ConditionReport = z.output<typeof conditionSchema>;
