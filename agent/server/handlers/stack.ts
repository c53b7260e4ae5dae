import { pageOf } from "../../../shared/api/route.ts";
import type { STACK_ROUTES } from "../../../shared/api/stack.ts";
import { auditLog } from "../../stack/audit.ts";
import { listSchedules } from "../../stack/schedules.ts";
import type { Stack } from "../../stack/stack.ts";
import type { Handlers, Request } from "../http/handler.ts";

/** The context in which a tool of the stack runs for this request. */
export type StackFor = (request: Pick<Request, "credential">) => Stack;

export function stackHandlers(stackFor: StackFor): Handlers<typeof STACK_ROUTES> {
  return {
    auditLog: (request) => auditLog(stackFor(request).db, request.query),
    routines: async (request) => pageOf(await listSchedules(stackFor(request)), request.query),
  };
}
