import { remembered } from "../../base/text/remember.ts";
import type { Target } from "./target.ts";

const MOST_ANSWERS = 4000;

/**
 * Keeps the answers to a question that a library puts to the same devices thousands of times. The key is every argument,
 * as JSON, so it covers whatever the question reads. Callers must not change an answer.
 */
export function perTarget<Args extends unknown[], Answer>(
  ask: (target: Target, ...args: Args) => Answer,
): (target: Target, ...args: Args) => Answer {
  const byTarget = new WeakMap<Target, Map<string, Answer>>();
  return (target, ...args) => {
    let answers = byTarget.get(target);
    if (!answers || answers.size >= MOST_ANSWERS) {
      answers = new Map();
      byTarget.set(target, answers);
    }
    return remembered(answers, JSON.stringify(args), () => ask(target, ...args));
  };
}
