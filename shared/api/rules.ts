import type { Route } from "./route.ts";

export const RULE_ROUTES = {} as const satisfies Record<string, Route>;
