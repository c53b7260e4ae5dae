import type { PATH_ROUTES } from "../../../shared/api/path-doctor.ts";
import type { Handlers } from "../http/handler.ts";
import type { StackFor } from "./stack.ts";

export function pathHandlers(stackFor: StackFor): Handlers<typeof PATH_ROUTES> {
  return {
    diagnoseError: async (request) =>
      (await import("../../stack/path-doctor/diagnose.ts")).diagnoseError(stackFor(request), request.body),
    analyseCompose: async ({ body }) =>
      (await import("../../../shared/stack/path-doctor/compose/analyse.ts")).analyseCompose(body),
    checkPaths: async (request) =>
      (await import("../../stack/path-doctor/check.ts")).checkPaths(stackFor(request), request.query),
    fixPaths: async (request) =>
      (await import("../../stack/path-doctor/fix.ts")).fixPaths(stackFor(request), request.body),
  };
}
