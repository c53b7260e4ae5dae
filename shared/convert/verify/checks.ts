import { hasCode, messageOf, PlayfitError } from "../../base/errors.ts";
import type { Probed } from "../../media/info/from-probe.ts";
import type { Warning } from "../../plan/planner/plan.ts";
import { probeFile } from "../pipeline/probe.ts";
import type { Tools } from "../pipeline/task.ts";

export function verificationFailure(problems: readonly string[]): PlayfitError {
  const more = problems.length > 1 ? `, and ${problems.length - 1} more` : "";
  const message = `The result failed verification (${problems[0]}${more}) and was discarded; the source is untouched, so check that it plays or try another ffmpeg.`;
  return new PlayfitError("verification-failed", message);
}

export function check(problems: readonly (string | false | undefined)[]): void {
  const found = problems.filter((problem) => typeof problem === "string");
  if (found.length > 0) throw verificationFailure(found);
}

/** All run to their end, so that no process outlives a failure. */
export async function allChecks(checks: Promise<Warning[]>[]): Promise<Warning[]> {
  return (await Promise.allSettled(checks)).flatMap((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
}

export function probeResult(tools: Tools, path: string): Promise<Probed> {
  return probeFile(tools, path).catch((error: unknown) => {
    throw hasCode(error, "cancelled")
      ? error
      : verificationFailure([`it cannot be read: ${messageOf(error).split(";")[0]}`]);
  });
}
