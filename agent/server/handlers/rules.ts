import type { RULE_ROUTES } from "../../../shared/api/rules.ts";
import type { Agent } from "../../serve/agent.ts";
import type { Handlers } from "../handler.ts";

export function ruleHandlers(_agent: Agent): Handlers<typeof RULE_ROUTES> {
  return {};
}
