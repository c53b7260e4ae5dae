import type { PLAYBACK_REPORT_ROUTES } from "../../../shared/api/playback.ts";
import { Reporter, type ReporterNeeds } from "../../playback/report/reporter.ts";
import type { Handlers } from "../http/handler.ts";

export function playbackReportHandlers(needs: ReporterNeeds): Handlers<typeof PLAYBACK_REPORT_ROUTES> {
  const reporter = new Reporter(needs);
  return {
    playbackReport: ({ query }) => reporter.report(query.days),
    queueFixes: ({ body }) => reporter.queueFixes(body.days, body.paths, body.version),
  };
}
