import { randomUUID } from "node:crypto";
import { basename, dirname, join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { ConvertResult } from "../../../shared/convert/pipeline/make.ts";
import { hasFingerprint } from "../../base/files/identity.ts";
import type { Planned, Run } from "../../engine/convert/plan-file.ts";
import { relocated, sharedSettings, type WorkOrder, type WorkReport } from "./protocol.ts";

export function orderFor(run: Run, { source, ...planned }: Planned, workspace: string, replyTo: string): WorkOrder {
  return {
    ...planned,
    id: randomUUID(),
    replyTo,
    input: source.path,
    size: source.stats.size,
    folder: dirname(dirname(workspace)),
    workspace: basename(workspace),
    target: run.target,
    knownTexts: run.knownTexts,
    settings: sharedSettings(run.settings),
  };
}

/** The worker has verified its files. The agent checks that it sees the same ones, since a network mount can lag. */
export async function collect(
  run: Run,
  workspace: string,
  report: Extract<WorkReport, { made: ConvertResult }>,
): Promise<ConvertResult> {
  const here = (name: string): string => join(workspace, basename(name));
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
