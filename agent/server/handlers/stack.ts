import { pageOf } from "../../../shared/api/route.ts";
import type { ROUTE_GROUPS } from "../../../shared/api/routes.ts";
import { auditLog } from "../../stack/audit.ts";
import type { StackContext } from "../../stack/context.ts";
import { listSchedules } from "../../stack/schedules.ts";
import { lastBackfill, stopBackfill } from "../../stack/workflows/backfill-state.ts";
import { isPerson } from "../auth/access.ts";
import { addToken, listTokens, revokeToken } from "../auth/tokens.ts";
import type { Handlers, Request } from "../http/handler.ts";

type Groups = typeof ROUTE_GROUPS;
type Routes = Groups["Workflows"] & Groups["Rules"] & Groups["Paths"] & Groups["Upkeep"] & Groups["Tokens"];

/** The routes whose work is audited, and so is told who asked. The large tools are loaded when first asked for. */
export function stackHandlers(stackOf: (actor: string) => StackContext): Handlers<Routes> {
  const stackFor = ({ credential }: Pick<Request, "credential">): StackContext =>
    stackOf(isPerson(credential) ? "page" : "api");
  const runs =
    <Body, Reply>(load: () => Promise<(stack: StackContext, body: Body) => Promise<Reply>>) =>
    async (request: Pick<Request, "credential"> & { body: Body }): Promise<Reply> =>
      (await load())(stackFor(request), request.body);
  return {
    janitor: runs(async () => (await import("../../stack/workflows/janitor.ts")).janitor),
    backfill: runs(async () => (await import("../../stack/workflows/backfill.ts")).startBackfill),
    lastBackfill: (request) => ({ run: lastBackfill(stackFor(request)) }),
    stopBackfill: (request) => ({ run: stopBackfill(stackFor(request)) }),
    explainRelease: runs(async () => (await import("../../stack/workflows/explain.ts")).explainRelease),
    stackHealth: async (request) =>
      (await import("../../stack/workflows/health.ts")).stackHealth(stackFor(request), request.query),
    addTitle: runs(async () => (await import("../../stack/workflows/add.ts")).addTitle),
    checkRules: runs(async () => (await import("../../stack/rules/load.ts")).checkRules),
    runRules: runs(async () => (await import("../../stack/rules/run.ts")).runRules),
    diagnoseError: runs(async () => (await import("../../stack/path-doctor/diagnose.ts")).diagnoseError),
    analyseCompose: async ({ body }) =>
      (await import("../../../shared/stack/path-doctor/compose/analyse.ts")).analyseCompose(body),
    checkPaths: async (request) =>
      (await import("../../stack/path-doctor/check.ts")).checkPaths(stackFor(request), request.query),
    fixPaths: runs(async () => (await import("../../stack/path-doctor/fix.ts")).fixPaths),
    auditLog: (request) => auditLog(stackFor(request).db, request.query),
    routines: async (request) => pageOf(await listSchedules(stackFor(request)), request.query),
    tokens: (request) => pageOf(listTokens(stackFor(request).db), request.query),
    addToken: (request) => addToken(stackFor(request), request.body),
    revokeToken: (request) => revokeToken(stackFor(request), request.params.name),
  };
}
