import { PlayfitError } from "../../../shared/base/errors.ts";
import { orderedKinds } from "../../../shared/plan/planner/loss-gist.ts";
import type { LossKind } from "../../../shared/plan/settings/loss-kinds.ts";
import type { Job } from "../job.ts";

// A job's own `allowLoss` is one person's word about one film. These rules keep it from reaching any further.

/** What a job may lose once `asked` is added to what it has. */
export function allowedFor(kind: Job["kind"], asked: LossKind[] = [], has: LossKind[] = []): Job["allowLoss"] {
  if (asked.length > 0 && kind !== "convert")
    throw new PlayfitError("bad-request", `allowLoss: Only a conversion takes it, and this job's kind is ${kind}.`);
  const kinds = orderedKinds([...has, ...asked]);
  return kinds.length > 0 ? kinds : undefined;
}

/** To cancel or undo a job takes its consent back, so that no plain retry, such as an assistant's, repeats the loss. */
export function consentOnRetry(job: Job, asked?: LossKind[]): Partial<Job> {
  if (asked?.length) return { allowLoss: allowedFor(job.kind, asked), sparesQuality: undefined };
  const keeps = !asked && job.allowLoss && job.status === "failed";
  return keeps ? { sizeBefore: job.sizeBefore } : { allowLoss: undefined };
}

/** None if another film, such as an upgrade, has taken the name since. */
export function consentLeft({ allowLoss, sizeBefore, mayStillGrow }: Job, size: number): Job["allowLoss"] {
  return sizeBefore === null || sizeBefore === size || mayStillGrow ? allowLoss : undefined;
}
