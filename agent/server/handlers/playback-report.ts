import type { PLAYBACK_REPORT_ROUTES } from "../../../shared/api/playback.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Database } from "../../base/storage/database.ts";
import type { Intake } from "../../jobs/queue/intake.ts";
import type { VersionKeeper } from "../../jobs/versions/keeper.ts";
import type { Recorder } from "../../playback/recorder.ts";
import { queueFixes } from "../../playback/report/queue-fixes.ts";
import { openRecords } from "../../playback/report/records.ts";
import { fixesOf, playbackReport } from "../../playback/report/report.ts";
import type { Handlers } from "../http/handler.ts";

type Needs = { config: LiveConfig; db: Database; intake: Intake; versions: VersionKeeper; recorder: Recorder };

export function playbackReportHandlers(needs: Needs): Handlers<typeof PLAYBACK_REPORT_ROUTES> {
  const { config, db } = needs;
  return {
    playbackReport: async ({ query }) =>
      playbackReport(await openRecords(config.current, db), query.days, needs.recorder.sources()),
    async queueFixes({ body: { days, paths } }) {
      const queued = await queueFixes(needs, await fixesOf(await openRecords(config.current, db), days, paths), paths);
      await db.flush();
      return queued;
    },
  };
}
