import { PlayfitError } from "../../base/errors.ts";
import { msg, step } from "../../base/text/message.ts";
import { logged, type RunResult } from "./runner.ts";

export function truncatedError(evidence: string): PlayfitError {
  const message = `The file is truncated (${evidence}); wait for its download to finish, or get a new copy.`;
  return new PlayfitError("truncated", message, { data: { evidence } });
}

export const diskFullError = (cause?: unknown, folder?: string): PlayfitError =>
  new PlayfitError(
    "disk-full",
    msg`The disk${folder ? ` of "${folder}"` : ""} is full; free some space and ${step("retry")}.`,
    { cause },
  );

export const diskFaultError = (cause?: unknown): PlayfitError =>
  new PlayfitError("unreadable", "The disk gave a read or write error; check it, then try again.", { cause });

/** The first specific complaint: ffmpeg's last lines only repeat that something went wrong. */
export function mainComplaint(outcome: Pick<RunResult, "log">): string {
  const specific = outcome.log.find((line) => /error|cannot|could not|fail|invalid|unable|not |no /i.test(line));
  return (specific ?? outcome.log.at(-1) ?? "it stopped without a message")
    .replace(/file:.*?: /, "")
    .replace(/\.$/, "");
}

/** ffmpeg can exit 0 on a full disk or a cut input, so the log is read whatever the exit code. */
export function assertSucceeded(outcome: RunResult): void {
  if (logged(outcome, /No space left on device|Disk quota exceeded/)) throw diskFullError();
  if (logged(outcome, /File ended prematurely|: partial file/)) throw truncatedError("it ends early");
  if (logged(outcome, /^(?!\[).*Input\/output error/)) throw diskFaultError();
  if (outcome.ok && !logged(outcome, /Error writing trailer/)) return;
  const decoder = /Decoder \(codec (\w+)\) not found|no decoder found for: (\w+)/.exec(outcome.log.join("\n"));
  if (decoder || logged(outcome, /doesn't suppport hardware accelerated AV1|Missing Sequence Header/)) {
    const codec = decoder?.[1] ?? decoder?.[2] ?? "av1";
    throw new PlayfitError("ffmpeg-failed", msg`This ffmpeg cannot decode ${codec}; ${step("install-full-ffmpeg")}.`);
  }
  const evidence = mainComplaint(outcome);
  const said = msg`ffmpeg failed (${evidence}); check that the file plays, or ${step("update-ffmpeg")}.`;
  throw new PlayfitError("ffmpeg-failed", said, { data: { evidence } });
}
