import type { PLAYBACK_REPORT_ROUTES } from "../../../shared/api/playback.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

export function playbackReportHandlers(_needs: object): Handlers<typeof PLAYBACK_REPORT_ROUTES> {
  return { playbackReport: notBuilt, queueFixes: notBuilt };
}
