import { hasCode } from "../../shared/errors.ts";
import type { Job as PlanJob, Warning } from "../../shared/plan/plan.ts";
import type { ManagerInstance } from "../arr/manager.ts";
import type { Run } from "../convert/plan-file.ts";
import type { Located } from "../library/locate.ts";
import { correctionsDue, textOnlySettings } from "../reviews/in-film.ts";
import { policyWithArr } from "./arr-policy.ts";
import type { Job } from "./job.ts";
import type { JobStore } from "./job-store.ts";

/** What a job is to make of its file. */
export type Order = Pick<Run, "settings" | "target" | "knownTexts"> & { request: PlanJob; warnings: Warning[] };

export async function orderOf(
  jobs: JobStore,
  job: Job,
  { path, library }: Located,
  arrs: readonly ManagerInstance[],
): Promise<Order> {
  try {
    if (job.corrects) {
      const due = await correctionsDue(jobs, jobs.get(job.corrects), path);
      const request = { corrected: due?.corrected };
      return {
        settings: textOnlySettings(library.settings),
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
  const { settings, name, warnings } = await policyWithArr(library.settings, arrs, path, job.import);
  return { settings, target: library.target, request: name ? { name } : {}, warnings };
}
