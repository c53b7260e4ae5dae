import type { Route } from "./route.ts";

export const WORKFLOW_ROUTES = {} as const satisfies Record<string, Route>;
