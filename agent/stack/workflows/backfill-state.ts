import type { PlannedSearch } from "../../../shared/stack/workflows/backfill.ts";
import type { BackfillReport, BackfillSearch } from "../../../shared/stack/workflows/schemas.ts";
import { backfillSummary } from "../../../shared/stack/workflows/words.ts";
import type { StackContext } from "../context.ts";

// Kept in the database, so that the page can watch and stop a run of the CLI or of a schedule too.

const RUN = "backfill:run";
const STOP = "backfill:stop";
/** A search is waited for ten minutes at most, so a run that is silent for longer has lost its process. */
const SILENT_SECONDS = 15 * 60;

export type BackfillProgress = Omit<BackfillReport, "summary" | "ok" | "time" | "searches"> & {
  searches: (BackfillSearch & Partial<PlannedSearch>)[];
};

export function backfillReport(progress: BackfillProgress, time = new Date().toISOString()): BackfillReport {
  const { state, estimate, notes, failures } = progress;
  const searches = progress.searches.map(({ ids: _, command: __, ...search }) =>
    state === "stopped" && search.status === "planned" ? { ...search, status: "skipped" as const } : search,
  );
  const report = { state, time, estimate, searches, notes, failures: [...failures] };
  const ok = failures.length === 0 && searches.every(({ status }) => status !== "failed");
  return { ...report, summary: backfillSummary(report), ok };
}

export const keepRun = ({ db }: StackContext, report: BackfillReport): void => db.setMeta(RUN, JSON.stringify(report));

/** The run under way, or else the latest. */
export function lastBackfill({ db }: StackContext): BackfillReport | undefined {
  const run: BackfillReport | null = JSON.parse(db.meta(RUN) ?? "null");
  if (run?.state !== "running") return run ?? undefined;
  const isLost = Date.now() - Date.parse(run.time) > (run.estimate.pause + SILENT_SECONDS) * 1000;
  return isLost ? backfillReport({ ...run, state: "stopped" }, run.time) : run;
}

export function stopBackfill(stack: StackContext): BackfillReport | undefined {
  stack.db.setMeta(STOP, "asked");
  return lastBackfill(stack);
}

export const forgetStop = ({ db }: StackContext): void => db.setMeta(STOP, undefined);
export const mustStop = ({ db, signal }: StackContext): boolean => Boolean(signal?.aborted || db.meta(STOP));
