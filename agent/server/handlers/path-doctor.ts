import type { PATH_ROUTES } from "../../../shared/api/path-doctor.ts";
import type { Agent } from "../agent.ts";
import type { Handlers } from "../http/handler.ts";
import { stackFor } from "./stack.ts";

export function pathHandlers(agent: Agent): Handlers<typeof PATH_ROUTES> {
  return {
    diagnoseError: async (request) =>
      (await import("../../stack/path-doctor/diagnose.ts")).diagnoseError(stackFor(agent, request), request.body),
    analyseCompose: async ({ body }) =>
      (await import("../../../shared/stack/path-doctor/compose/analyse.ts")).analyseCompose(body),
    checkPaths: async (request) =>
      (await import("../../stack/path-doctor/check.ts")).checkPaths(stackFor(agent, request), request.query),
    fixPaths: async (request) =>
      (await import("../../stack/path-doctor/fix.ts")).fixPaths(stackFor(agent, request), request.body),
  };
}
