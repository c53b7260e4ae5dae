import {
  type Fact,
  type ItemFacts,
  isSeveral,
  OUTCOMES,
  type Rule,
  type RuleCondition,
  type RuleOutcome,
  type Several,
  type Test,
} from "./model.ts";

// These run a million times for a large library, so the common paths make no closure.

export const isMatch = (outcome: RuleOutcome): boolean => outcome === "yes" || outcome === "by-null";

function ofFact(test: Test, fact: Fact, now: number): RuleOutcome {
  if (fact === null) return test.ofNull;
  return test.holds(fact, now) ? "yes" : "no";
}

function ofTest(test: Test, facts: ItemFacts, now: number): RuleOutcome {
  const fact = facts[test.field];
  if (fact === undefined) return "unknown";
  return isSeveral(fact) ? ofSeveral(test, fact, now) : ofFact(test, fact, now);
}

function ofSeveral(test: Test, { several }: Several, now: number): RuleOutcome {
  const outcomes = several.map((each) => ofFact(test, each, now));
  if (outcomes.includes("no")) return outcomes.some(isMatch) ? "partly" : "no";
  return outcomes.includes("by-null") ? "by-null" : "yes";
}

export function outcomeOf(condition: RuleCondition, facts: ItemFacts, now: number): RuleOutcome {
  if (!("children" in condition)) return ofTest(condition, facts, now);
  const needsAll = condition.operator === "AND";
  const decisive = needsAll ? "no" : "yes";
  let outcome: RuleOutcome = needsAll ? "yes" : "no";
  for (const child of condition.children) {
    const next = outcomeOf(child, facts, now);
    if (next === decisive) return next;
    if (next !== outcome && OUTCOMES.indexOf(next) < OUTCOMES.indexOf(outcome) === needsAll) outcome = next;
  }
  return outcome;
}

/** Only a keep rule may match by one branch of an OR while the service of another does not know the item. */
export function outcomeOfRule({ action, condition, tests }: Rule, facts: ItemFacts, now: number): RuleOutcome {
  const outcome = outcomeOf(condition, facts, now);
  if (outcome === "no" || action === "keep") return outcome;
  for (const { field } of tests) if (facts[field] === undefined) return "unknown";
  return outcome;
}
