import type { Route } from "./route.ts";

export const PATH_ROUTES = {} as const satisfies Record<string, Route>;
