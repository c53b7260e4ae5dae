import { rulesCheckSchema, rulesReportSchema, rulesRequestSchema } from "../stack/rules/schemas.ts";
import type { Route } from "./route.ts";

export const RULE_ROUTES = {
  checkRules: {
    method: "get",
    path: "/api/v1/rules",
    summary: "Check Library Rules",
    description: "Reads the file that `rules_file` names, and asks no service.",
    reply: rulesCheckSchema,
    errors: [400],
  },
  runRules: {
    method: "post",
    path: "/api/v1/rules/run",
    summary: "Preview Or Apply Library Rules",
    body: rulesRequestSchema,
    reply: rulesReportSchema,
    isLarge: true,
    errors: [409],
  },
} as const satisfies Record<string, Route>;
