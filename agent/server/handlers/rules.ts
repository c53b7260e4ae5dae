import type { RULE_ROUTES } from "../../../shared/api/rules.ts";
import type { Agent } from "../agent.ts";
import type { Handlers } from "../http/handler.ts";
import { stackFor } from "./stack.ts";

export function ruleHandlers(agent: Agent): Handlers<typeof RULE_ROUTES> {
  return {
    checkRules: async (request) => (await import("../../stack/rules/load.ts")).checkRules(stackFor(agent, request)),
    runRules: async (request) =>
      (await import("../../stack/rules/run.ts")).runRules(stackFor(agent, request), request.body),
  };
}
