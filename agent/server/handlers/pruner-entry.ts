import type { PrunerEntry, PrunerTrack } from "../../../shared/api/pruner.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import type { StreamJson } from "../../../shared/plan/planner/plan-json.ts";
import type { Job } from "../../jobs/job.ts";

const STATUSES: Record<Job["status"], PrunerEntry["status"]> = {
  queued: "awaiting_processing",
  running: "processing",
  done: "completed",
  failed: "failed",
  skipped: "skipped",
  cancelled: "skipped",
  undone: "skipped",
};

/** subtitle-pruner writes the local time, with no zone. */
function localTime(time: string): string {
  const date = new Date(time);
  return new Date(+date - date.getTimezoneOffset() * 60_000).toISOString().replace("Z", "");
}

export function prunerEntry(job: Job): PrunerEntry {
  return {
    id: job.id,
    file_path: job.uploadName ?? job.path,
    status: job.status === "queued" && job.lane === "plan" ? "pending" : STATUSES[job.status],
    added_at: localTime(job.createdAt),
    started_at: job.startedAt && localTime(job.startedAt),
    completed_at: job.finishedAt && localTime(job.finishedAt),
    result: resultOf(job),
    error: job.error,
  };
}

function resultOf({ status, plan, error, sizeBefore, sizeAfter }: Job): PrunerEntry["result"] {
  if (status === "failed") return { action: "error", reason: error ?? "" };
  if (STATUSES[status] === "skipped")
    return {
      action: "skipped",
      reason: status === "skipped" ? (whyLeftAlone(plan)?.message ?? "Nothing needs to change") : `It was ${status}`,
    };
  if (status !== "done") return null;
  const subtitles = plan?.streams.filter(({ type }) => type === "subtitle") ?? [];
  const track = ({ index, language = "und", forced = false, title = "" }: StreamJson): PrunerTrack => ({
    id: index,
    language,
    forced,
    name: title,
  });
  const removed = subtitles.filter(({ action }) => action === "drop");
  return {
    action: "processed",
    kept_tracks: subtitles.filter(({ action }) => action !== "drop").map(track),
    removed_tracks: removed.length,
    removed_details: removed.map((stream) => ({ ...track(stream), reason: stream.reasons[0]?.message })),
    original_size: sizeBefore ?? 0,
    new_size: sizeAfter ?? 0,
  };
}
