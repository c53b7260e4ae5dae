import pLimit from "p-limit";
import type { QueuedJobs } from "../../../shared/api/jobs.ts";
import type { PlaybackReport } from "../../../shared/api/playback.ts";
import type { AgentConfig } from "../../base/config/agent-config.ts";
import type { Intake } from "../../jobs/queue/intake.ts";
import type { VersionKeeper } from "../../jobs/versions/keeper.ts";
import type { Recorder } from "../recorder.ts";
import { queueFixes } from "./queue-fixes.ts";
import { type LiveParts, liveRecords } from "./records.ts";
import { fixesOf, playbackReport } from "./report.ts";

/** An open page asks again at each change to a play, so the report of a long record is kept for a while. */
const LONG_RECORD_PLAYS = 2000;
const KEPT_MS = 30_000;

export type ReporterNeeds = LiveParts & {
  intake: Intake;
  versions: VersionKeeper;
  recorder: Recorder;
};

/** The running agent's reports, one at a time. */
export class Reporter {
  private readonly inTurn = pLimit(1);
  private kept?: { report: PlaybackReport; config: AgentConfig; key: string };

  constructor(private readonly needs: ReporterNeeds) {}

  report(days: number): Promise<PlaybackReport> {
    return this.inTurn(async () => {
      const records = liveRecords(this.needs);
      // The earliest play changes when the record is deleted, or the past is read.
      const key = `${days} ${records.reader.earliest()}`;
      const isKept = this.kept?.key === key && this.kept.config === records.config;
      const report = (isKept && this.kept?.report) || (await playbackReport(records, days));
      if (!isKept && report.plays + report.logged >= LONG_RECORD_PLAYS)
        this.keep({ report, config: records.config, key });
      return { ...report, sources: this.needs.recorder.sources() };
    });
  }

  queueFixes(days: number, paths?: string[], version?: string | null): Promise<QueuedJobs> {
    return this.inTurn(async () => {
      this.kept = undefined;
      const fixes = await fixesOf(liveRecords(this.needs), days, paths);
      const asked = fixes.filter((fix) => version === undefined || fix.version === version);
      const queued = await queueFixes(this.needs, asked, paths);
      await this.needs.db.flush();
      return queued;
    });
  }

  private keep(kept: NonNullable<Reporter["kept"]>): void {
    this.kept = kept;
    setTimeout(() => {
      if (this.kept === kept) this.kept = undefined;
    }, KEPT_MS).unref();
  }
}
