import { randomUUID } from "node:crypto";
import { basename, join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Made } from "../../../shared/convert/pipeline/make.ts";
import { hasFingerprint } from "../../base/files/identity.ts";
import type { Making } from "../../engine/convert/plan-file.ts";
import { type Report, relocated, travelling, type WorkOrder } from "./protocol.ts";

export function orderFor({ run, input, planned, workspace }: Making, replyTo: string): WorkOrder {
  return {
    id: randomUUID(),
    replyTo,
    input,
    size: planned.stats.size,
    workspace: basename(workspace.path),
    plan: planned.plan,
    request: planned.request,
    target: run.target,
    knownTexts: run.knownTexts,
    settings: travelling(run.settings),
  };
}

/** The worker has verified its files. The agent checks that it sees the same ones, since a network mount can lag. */
export async function collect({ run, workspace }: Making, report: Extract<Report, { made: Made }>): Promise<Made> {
  const here = (name: string): string => join(workspace.path, basename(name));
  for (const [name, fingerprint] of report.fingerprints) {
    if (await hasFingerprint(here(name), fingerprint)) continue;
    const advice = "check that both mount the same folder, then retry the job";
    throw new PlayfitError(
      "verification-failed",
      `The agent does not see the result as the worker wrote it; ${advice}.`,
    );
  }
  for (const [source, review] of report.reviews) run.onReview?.(source, review);
  return relocated(report.made, here);
}
