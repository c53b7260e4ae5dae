import { pageOf } from "../../../shared/api/route.ts";
import type { STACK_ROUTES } from "../../../shared/api/stack.ts";
import { auditLog } from "../../stack/audit.ts";
import { statusOf } from "../../stack/routine.ts";
import { ROUTINES } from "../../stack/routines.ts";
import { type Stack, stackOf } from "../../stack/stack.ts";
import type { Agent } from "../agent.ts";
import type { Handlers, Request } from "../http/handler.ts";

export const stackFor = (agent: Agent, { credential }: Pick<Request, "credential">): Stack =>
  stackOf(agent, credential === "session" || credential === "proxy" ? "page" : "api");

export function stackHandlers(agent: Agent): Handlers<typeof STACK_ROUTES> {
  return {
    auditLog: ({ query }) => auditLog(agent.context.db, query),
    routines: async (request) =>
      pageOf(await Promise.all(ROUTINES.map((each) => statusOf(stackFor(agent, request), each))), request.query),
  };
}
