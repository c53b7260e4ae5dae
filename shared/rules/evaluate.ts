import { type Condition, type Fact, type Facts, OUTCOMES, type Outcome, type Rule, type Test } from "./model.ts";

const RANKS = Object.fromEntries(OUTCOMES.map((outcome, rank) => [outcome, rank])) as Record<Outcome, number>;

export const isMatch = (outcome: Outcome): boolean => outcome === "yes" || outcome === "by-null";

function ofFact(test: Test, fact: Fact, now: number): Outcome {
  if (fact === null) return test.ofNull;
  return test.holds(fact, now) ? "yes" : "no";
}

function ofTest(test: Test, facts: Facts, now: number): Outcome {
  const fact = facts[test.field];
  if (fact === undefined) return "unknown";
  if (fact === null || typeof fact !== "object" || !("several" in fact)) return ofFact(test, fact, now);
  const outcomes = fact.several.map((each) => ofFact(test, each, now));
  if (outcomes.includes("no")) return outcomes.some(isMatch) ? "partly" : "no";
  return outcomes.includes("by-null") ? "by-null" : "yes";
}

export function outcomeOf(condition: Condition, facts: Facts, now: number): Outcome {
  if (!("children" in condition)) return ofTest(condition, facts, now);
  const needsAll = condition.operator === "AND";
  const decisive = needsAll ? "no" : "yes";
  let outcome: Outcome = needsAll ? "yes" : "no";
  for (const child of condition.children) {
    const next = outcomeOf(child, facts, now);
    if (next === decisive) return next;
    if (RANKS[next] < RANKS[outcome] === needsAll) outcome = next;
  }
  return outcome;
}

/** Only a keep rule may match by one branch of an OR while the service of another does not know the item. */
export function outcomeOfRule({ action, condition, tests }: Rule, facts: Facts, now: number): Outcome {
  const outcome = outcomeOf(condition, facts, now);
  if (outcome === "no" || action === "keep") return outcome;
  return tests.some(({ field }) => facts[field] === undefined) ? "unknown" : outcome;
}
