import type { Target } from "../../../shared/plan/devices/target.ts";
import { kindsOf } from "../../../shared/plan/planner/loss-gist.ts";
import { lossesInWords, lossNames } from "../../../shared/plan/planner/loss-words.ts";
import type { Job } from "../job.ts";

/** The words of the `quality-lowered` alert, if the job that is starting calls for one. */
export function lossAlert(job: Job, target: Target): { title: string; message: string } | undefined {
  const losses = job.destination === "replace" ? (job.plan?.losses ?? []) : [];
  const consented = losses.filter(({ needsConsent }) => needsConsent);
  const risk = job.warnings.find(({ code }) => code === "arr-may-download-again");
  if (consented.length === 0 && !risk) return undefined;
  return {
    title: `A film is losing ${lossNames(consented.length > 0 ? kindsOf(consented) : ["resolution"])}`,
    message: [lossesInWords(losses, target).message, risk && `${risk.message}.`].filter(Boolean).join(" "),
  };
}
