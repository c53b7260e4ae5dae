import { alsoAllowing } from "../../../shared/plan/planner/loss-gist.ts";
import { policyWithArr } from "../imports/arr-policy.ts";
import { type Wait, waitFor } from "../wait.ts";
import type { Work } from "../work.ts";
import { assertDevicesChosen } from "./conversion.ts";
import type { Planning } from "./job-kind.ts";

/** Long enough for an Arr to restart. After the last, the job goes on and keeps the tracks in doubt. */
const LOOK_UP_AGAIN_MS = [20_000, 60_000, 180_000];

/** Makes the film fit its devices and its policy. */
export async function planConvertJob({ job, jobs, run, arrs, convert }: Planning): Promise<Work | Wait> {
  if (job.destination === "replace") assertDevicesChosen(run.settings);
  const { settings, name, warnings, outage } = await policyWithArr(run.settings, arrs, job.path, job.import);
  const { failedLookUps = 0 } = job;
  const pause = LOOK_UP_AGAIN_MS[failedLookUps];
  if (outage && pause) {
    jobs.update(job.id, { failedLookUps: failedLookUps + 1 });
    return waitFor("offline", `${outage} It will be asked again`, Date.now() + pause);
  }
  if (warnings.length > 0) jobs.update(job.id, { warnings });
  const consented = job.sparesQuality
    ? { ...settings, allowLoss: [], allowQualityLoss: false }
    : alsoAllowing(settings, job.allowLoss ?? []);
  return convert({ settings: consented }, name ? { name } : {});
}
