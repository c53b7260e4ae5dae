import type { RULE_ROUTES } from "../../../shared/api/rules.ts";
import type { Agent } from "../../serve/agent.ts";
import type { Handlers } from "../handler.ts";
import { stackFor } from "./stack.ts";

export function ruleHandlers(agent: Agent): Handlers<typeof RULE_ROUTES> {
  return {
    checkRules: async (request) => (await import("../../rules/load.ts")).checkRules(stackFor(agent, request)),
    runRules: async (request) => (await import("../../rules/run.ts")).runRules(stackFor(agent, request), request.body),
  };
}
