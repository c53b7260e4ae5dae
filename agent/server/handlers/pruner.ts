import type { JobStatus } from "../../../shared/api/jobs.ts";
import type { PRUNER_ROUTES, PrunerEntry } from "../../../shared/api/pruner.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { JobControls } from "../../jobs/queue/controls.ts";
import type { Dispatcher } from "../../jobs/queue/dispatcher.ts";
import type { JobStore } from "../../jobs/queue/job-store.ts";
import type { Handlers } from "../http/handler.ts";
import { prunerEntry } from "./pruner-entry.ts";

const LISTED = 10;
/** Its clients would take a version's job for a change to the film itself. */
const OWN = "no-versions";

type Parts = { config: LiveConfig; jobs: JobStore; controls: JobControls; dispatcher: Dispatcher };

export function prunerHandlers({ config, jobs, controls, dispatcher }: Parts): Handlers<typeof PRUNER_ROUTES> {
  const recent = (...statuses: JobStatus[]): PrunerEntry[] =>
    statuses
      .flatMap((status) => jobs.page({ status, limit: LISTED, offset: 0 }, OWN).items.map(prunerEntry))
      .sort((a, b) => String(b.completed_at).localeCompare(String(a.completed_at)))
      .slice(0, LISTED);
  return {
    prunerStatus() {
      const counts = jobs.counts(OWN);
      const analyzing = dispatcher
        .planning()
        .flatMap((id) => jobs.find(id) ?? [])
        .filter(({ status, lane, version }) => status === "queued" && lane === "plan" && version === undefined);
      const unplanned = jobs.queued(false, LISTED, OWN);
      const planned = jobs.queued(true, LISTED, OWN);
      const processing = recent("running");
      return {
        worker_running: !dispatcher.state().paused,
        current_file: processing[0]?.file_path ?? null,
        process_time: config.current.settings.window ?? null,
        counts: {
          pending: unplanned.total - analyzing.length,
          analyzing: analyzing.length,
          awaiting_processing: planned.total,
          processing: counts.running,
          completed: counts.done,
          failed: counts.failed,
          skipped: counts.skipped + counts.cancelled + counts.undone,
          total: Object.values(counts).reduce((sum, count) => sum + count, 0),
        },
        pending: unplanned.items
          .filter(({ id }) => !analyzing.some((job) => job.id === id))
          .map(prunerEntry)
          .reverse(),
        analyzing: analyzing.map((job) => ({ ...prunerEntry(job), status: "analyzing" as const })),
        awaiting_processing: planned.items.map(prunerEntry).reverse(),
        processing,
        recent_completed: recent("done"),
        recent_failed: recent("failed"),
        recent_skipped: recent("skipped", "cancelled", "undone"),
      };
    },
    async prunerRetry({ params: { id } }) {
      await controls.retry(id).catch((cause: unknown) => {
        throw cause instanceof PlayfitError ? new PlayfitError("not-found", cause.message, { cause }) : cause;
      });
      return { status: "ok", message: `Entry ${id} is queued again.` };
    },
    prunerClear: () => ({ status: "ok", cleared: jobs.clear() }),
  };
}
