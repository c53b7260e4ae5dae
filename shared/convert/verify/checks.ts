import { type ErrorData, hasCode, messageOf, PlayfitError } from "../../base/errors.ts";
import type { Probed } from "../../media/info/from-probe.ts";
import { probeFile } from "../pipeline/probe.ts";
import type { Tools } from "../pipeline/task.ts";

export function verificationFailure(problems: readonly string[], data: ErrorData = {}): PlayfitError {
  const evidence = problems[0] + (problems.length > 1 ? `, and ${problems.length - 1} more` : "");
  const message = `The result failed verification (${evidence}) and was discarded; the source is untouched, so check that it plays or try another ffmpeg.`;
  return new PlayfitError("verification-failed", message, { data: { ...data, evidence } });
}

export function check(problems: readonly (string | false | undefined)[], kind?: ErrorData["kind"]): void {
  const found = problems.filter((problem) => typeof problem === "string");
  if (found.length > 0) throw verificationFailure(found, { kind });
}

/** Like `Promise.all`, but all run to their end, so that no process outlives a failure. */
export async function allEnded<const Work extends readonly unknown[]>(
  work: Work,
): Promise<{ -readonly [At in keyof Work]: Awaited<Work[At]> }> {
  for (const outcome of await Promise.allSettled(work)) if (outcome.status === "rejected") throw outcome.reason;
  return Promise.all(work);
}

export function probeResult(tools: Tools, path: string): Promise<Probed> {
  return probeFile(tools, path).catch((error: unknown) => {
    if (hasCode(error, "cancelled")) throw error;
    const evidence = error instanceof PlayfitError ? (error.data.evidence ?? error.code) : messageOf(error);
    throw verificationFailure([`it cannot be read: ${evidence}`]);
  });
}
