import {
  checkReportSchema,
  checkRequestSchema,
  composeReportSchema,
  composeRequestSchema,
  diagnoseRequestSchema,
  diagnosisSchema,
  fixReportSchema,
  fixRequestSchema,
} from "../stack/path-doctor/schemas.ts";
import type { Route } from "./route.ts";

export const PATH_ROUTES = {
  diagnoseError: {
    method: "post",
    path: "/api/v1/paths/error",
    summary: "Diagnose an Import Error",
    body: diagnoseRequestSchema,
    reply: diagnosisSchema,
  },
  analyseCompose: {
    method: "post",
    path: "/api/v1/paths/compose",
    summary: "Analyse Compose Files",
    body: composeRequestSchema,
    reply: composeReportSchema,
  },
  checkPaths: {
    method: "get",
    path: "/api/v1/paths",
    summary: "Check the Paths of the Connected Services",
    query: checkRequestSchema,
    reply: checkReportSchema,
  },
  fixPaths: {
    method: "post",
    path: "/api/v1/paths/fix",
    summary: "Add Remote Path Mappings",
    body: fixRequestSchema,
    reply: fixReportSchema,
    errors: [409],
  },
} as const satisfies Record<string, Route>;
