import { sortBy } from "es-toolkit";
import { msg } from "../../base/text/message.ts";
import { orderedKinds } from "../../plan/planner/loss-gist.ts";
import { type Decision, keyOf, lowersQuality, type RuleMatch, type RuleSet } from "./decide.ts";
import { outcomeOf, outcomeOfRule } from "./evaluate.ts";
import { FIELDS, type FieldName } from "./fields.ts";
import { type Fact, type ItemFacts, isSeveral, type Rule, type RuleCondition } from "./model.ts";
import type { ConditionReport, ItemReport, RuleSummary, RulesReport } from "./schemas.ts";

const STATUS_ORDER: ItemReport["status"][] = ["failed", "done", "planned", "skipped", "held", "unchanged"];
const ACTION_ORDER: ItemReport["action"][] = ["delete", "convert", "unmonitor", "keep", "none"];
const statusRank = ({ status }: ItemReport): number => STATUS_ORDER.indexOf(status);
const actionRank = ({ action }: ItemReport): number => ACTION_ORDER.indexOf(action);

export const summaryOf = ({ name, target, action, at }: Rule): RuleSummary => ({ name, target, action, line: at.line });

function factText(field: FieldName, fact: Fact): string {
  if (fact === null) return "not set";
  if (typeof fact === "object") return fact.join(", ") || "empty";
  return FIELDS[field] === "date" ? new Date(fact as number).toISOString().slice(0, 10) : String(fact);
}

function foundText(field: FieldName, { [field]: fact }: ItemFacts): string | undefined {
  if (fact === undefined) return undefined;
  if (!isSeveral(fact)) return factText(field, fact);
  return [...new Set(fact.several.map((each) => factText(field, each)))].join("; ");
}

function conditionsOf(root: RuleCondition, facts: ItemFacts, now: number): ConditionReport[] {
  const lines: ConditionReport[] = [];
  function add(condition: RuleCondition, depth: number): void {
    const outcome = outcomeOf(condition, facts, now);
    if ("children" in condition) {
      lines.push({ depth, text: condition.operator === "AND" ? "all of" : "any of", outcome });
      for (const child of condition.children) add(child, depth + 1);
    } else {
      lines.push({ depth, text: condition.text, outcome, found: foundText(condition.field, facts) });
    }
  }
  // A rule's outermost AND goes without saying.
  for (const condition of "children" in root && root.operator === "AND" ? root.children : [root]) add(condition, 0);
  return lines;
}

function itemReport(decision: Decision, findings: RuleMatch[], now: number): ItemReport {
  const { item, action, status, reason, byNull = false, files } = decision;
  const said = reason ? msg`${reason}` : undefined;
  return {
    key: keyOf(decision),
    instance: item.instance,
    title: item.title,
    bytes: item.bytes,
    action,
    status,
    reason: said?.message,
    reasonParts: said?.parts,
    byNull,
    lowersQuality: lowersQuality(decision),
    losses: files && orderedKinds(files.flatMap(({ losses }) => losses)),
    files: files?.map(({ path }) => path),
    rules: findings.map(({ rule, outcome }) => ({
      name: rule.name,
      action: rule.action,
      outcome,
      conditions: conditionsOf(rule.condition, item.facts, now),
    })),
  };
}

export function rulesReport(
  decisions: readonly Decision[],
  { rules, now }: RuleSet,
  explain?: string,
): Pick<RulesReport, "examined" | "rules" | "items"> {
  const counts = new Map(rules.map((rule) => [rule, { ...summaryOf(rule), matched: 0, undecided: 0 }]));
  for (const { findings } of decisions) {
    for (const { rule, outcome } of findings) {
      const count = counts.get(rule);
      if (count) count[outcome === "unknown" ? "undecided" : "matched"]++;
    }
  }
  const everyRule = ({ item }: Decision): RuleMatch[] =>
    rules
      .filter(({ target }) => target === item.target)
      .map((rule) => ({ rule, outcome: outcomeOfRule(rule, item.facts, now) }));
  const isListed = ({ item, action }: Decision): boolean =>
    explain ? item.title.toLowerCase().includes(explain.toLowerCase()) : action !== "none";
  const items = decisions
    .filter(isListed)
    .map((each) => itemReport(each, explain ? everyRule(each) : each.findings, now));
  return { examined: decisions.length, rules: [...counts.values()], items: sortBy(items, [statusRank, actionRank]) };
}
