import type { LEARNED_LIMIT_ROUTES } from "../../../shared/api/players.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

export function learnedLimitHandlers(_needs: object): Handlers<typeof LEARNED_LIMIT_ROUTES> {
  return { learnedLimits: notBuilt, applyLearnedLimit: notBuilt, undoLearnedLimit: notBuilt };
}
