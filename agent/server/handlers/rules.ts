import type { RULE_ROUTES } from "../../../shared/api/rules.ts";
import type { Handlers } from "../http/handler.ts";
import type { StackFor } from "./stack.ts";

export function ruleHandlers(stackFor: StackFor): Handlers<typeof RULE_ROUTES> {
  return {
    checkRules: async (request) => (await import("../../stack/rules/load.ts")).checkRules(stackFor(request)),
    runRules: async (request) => (await import("../../stack/rules/run.ts")).runRules(stackFor(request), request.body),
  };
}
