import { hasCode } from "../../shared/base/errors.ts";
import type { PlanRequest, Warning } from "../../shared/plan/planner/plan.ts";
import { withoutWishes } from "../../shared/plan/settings/tracks-only.ts";
import type { Run } from "../engine/convert/plan-file.ts";
import type { ManagerInstance } from "../integrations/arr/manager.ts";
import type { Located } from "../library/locate.ts";
import { repackOrder } from "../library/tidy/container.ts";
import { policyWithArr } from "./imports/arr-policy.ts";
import type { Job } from "./job.ts";
import { Deferral } from "./queue/holds.ts";
import type { JobStore } from "./queue/job-store.ts";
import { correctionsDue } from "./reviews/in-film.ts";

/** What a job is to make of its file. */
export type Order = Pick<Run, "settings" | "target" | "knownTexts"> & { request: PlanRequest; warnings: Warning[] };

/** Long enough for an Arr to restart. After the last, the job goes on and keeps the tracks in doubt. */
const LOOK_UP_AGAIN_MS = [20_000, 60_000, 180_000];

export async function orderOf(
  jobs: JobStore,
  job: Job,
  { path, library }: Located,
  arrs: readonly ManagerInstance[],
): Promise<Order> {
  if (job.repack) return { ...repackOrder(library.settings, job.repack), warnings: [] };
  try {
    if (job.corrects) {
      const due = await correctionsDue(jobs, jobs.get(job.corrects), path);
      const request = { corrected: due?.corrected };
      return {
        settings: withoutWishes(library.settings),
        target: [],
        knownTexts: due?.knownTexts,
        request,
        warnings: [],
      };
    }
  } catch (error) {
    // An import has replaced the film meanwhile, and has taken over the job.
    if (!job.import || !hasCode(error, "conflict")) throw error;
    jobs.update(job.id, { corrects: undefined });
  }
  const { settings, name, warnings, outage } = await policyWithArr(library.settings, arrs, path, job.import);
  const { failedLookUps = 0 } = job;
  const wait = LOOK_UP_AGAIN_MS[failedLookUps];
  if (outage && wait) {
    jobs.update(job.id, { failedLookUps: failedLookUps + 1 });
    throw new Deferral({ reason: "offline", message: `${outage} It will be asked again`, until: Date.now() + wait });
  }
  const allowQualityLoss = settings.allowQualityLoss && !job.sparesQuality;
  return {
    settings: { ...settings, allowQualityLoss },
    target: library.target,
    request: name ? { name } : {},
    warnings,
  };
}

/** Corrections that were saved while the order was being planned found the job still queued, and rely on it. */
export async function assertOrderStands(
  jobs: JobStore,
  { corrects, path }: Job,
  { corrected }: PlanRequest,
): Promise<void> {
  const due = corrects ? await correctionsDue(jobs, jobs.get(corrects), path) : undefined;
  if (due?.corrected.checksum !== corrected?.checksum) throw new Deferral({ lane: "plan" });
}
