import { summarizeReasons } from "../devices/reason.ts";
import { hasCode, messageOf, PlayfitError } from "../errors.ts";
import { mainComplaint } from "../ffmpeg/failures.ts";
import { inputArgs } from "../ffmpeg/runner.ts";
import type { MediaInfo, Stream } from "../media/media-info.ts";
import { probeMedia } from "../pipeline/probe.ts";
import type { Sidecar, Task } from "../pipeline/task.ts";
import type { Warning } from "../plan/plan.ts";
import { replan } from "../plan/planner.ts";
import { sidecarFormat } from "../subtitles/sidecar-name.ts";
import { formatDuration } from "../text/units.ts";
import { sampleDecode, samplePoints } from "./decode.ts";
import { isExactCopy, lengthProblem } from "./lengths.ts";
import { headerProblems, type Pair, pairStreams } from "./streams.ts";
import { type Tallies, type Tally, tallyFile } from "./tally.ts";

export type Evidence = {
  output: string;
  sidecars: readonly Sidecar[];
  /** The source's packets, counted while it was converted. */
  source: Tallies;
  /** The cues that playfit wrote for the streams that it gave ffmpeg itself. */
  standIns?: ReadonlyMap<Stream, Tally>;
  /** What ffmpeg complained of while it read the source. */
  sourceErrors: readonly string[];
};

/** Holds the result against the plan and the source. Throws at the first kind of difference; gives what is only a warning. */
export async function verify(task: Task, evidence: Evidence): Promise<Warning[]> {
  const result = await probeMedia(task, evidence.output).catch((error: unknown) => {
    throw hasCode(error, "cancelled")
      ? error
      : verificationFailure([`it cannot be read: ${messageOf(error).split(";")[0]}`]);
  });
  check(headerProblems(task.plan, result));
  check(remainingWork(task, result));
  const pairs = pairStreams(task.plan, result);
  // Both run to their end, so that no process outlives a failure.
  const [lengths, decoding] = await Promise.allSettled([
    checkLengths(task, evidence, pairs),
    checkDecoding(task, evidence, pairs),
  ]);
  if (lengths.status === "rejected") throw lengths.reason;
  if (decoding.status === "rejected") throw decoding.reason;
  return [...lengths.value, ...decoding.value];
}

export function verificationFailure(problems: readonly string[]): PlayfitError {
  const more = problems.length > 1 ? `, and ${problems.length - 1} more` : "";
  const message = `The result failed verification (${problems[0]}${more}) and was discarded; the source is untouched, so check that it plays or try another ffmpeg.`;
  return new PlayfitError("verification-failed", message);
}

function check(problems: readonly (string | undefined)[]): void {
  const found = problems.filter((problem) => problem !== undefined);
  if (found.length > 0) throw verificationFailure(found);
}

function remainingWork({ target, settings, job }: Task, result: MediaInfo): string[] {
  const again = replan(result, target, settings, job);
  const reasons = [...again.refusals, ...again.reasons, ...again.streams.flatMap((stream) => stream.reasons)];
  const judged = settings.skipCodecCheck
    ? reasons.filter(({ code }) => code !== "video-profile" && code !== "video-level")
    : reasons;
  return summarizeReasons(judged).map((reason) => `it would need work again: ${reason}`);
}

async function checkLengths({ ffmpeg, plan, signal }: Task, evidence: Evidence, pairs: Pair[]): Promise<Warning[]> {
  const damaged = evidence.sourceErrors.length > 0;
  const actuals = pairs.map(({ actual }) => actual);
  const { tallies, ...outcome } = await tallyFile(ffmpeg, evidence.output, actuals, signal);
  if (!outcome.ok) throw verificationFailure([`it cannot be read to its end: ${mainComplaint(outcome)}`]);

  const compared = pairs.flatMap((stream) => {
    const [before, after] = [
      evidence.standIns?.get(stream.output) ?? evidence.source.get(stream.source.index),
      tallies.get(stream.actual.index),
    ];
    return before && after ? [{ plan, stream, before, after, damaged }] : [];
  });
  const [picture] = compared;
  if (!picture || picture.after.packets === 0) throw verificationFailure(["it has no picture"]);
  const shift = picture.after.lastCue - picture.before.lastCue;
  check(compared.map((comparison) => lengthProblem({ ...comparison, shift })));

  for (const { byFfmpeg: stream, path } of evidence.sidecars) {
    if (!stream) continue;
    const track = { ...stream.output, index: 0 };
    const input = ["-copyts", ...inputArgs(path, sidecarFormat(track.codec).muxer)];
    const after = (await tallyFile(ffmpeg, input, [track], signal)).tallies.get(0);
    const before = evidence.source.get(stream.source.index);
    check([before && after && lengthProblem({ plan, stream, before, after, shift: 0, damaged })]);
  }
  // Only MP4 can hide the frames between a key frame and the place where a film was cut.
  const uncovered = picture.after.shown > picture.before.shown + 3 && picture.stream.action === "copy";
  const message = `About ${formatDuration(Math.abs(shift))} that the source's edit list hid now shows, so separate subtitle files run early by as much`;
  return uncovered ? [{ code: "metadata-lost", message }] : [];
}

async function checkDecoding(
  { ffmpeg, plan, input, signal }: Task,
  evidence: Evidence,
  pairs: Pair[],
): Promise<Warning[]> {
  const played = pairs.filter(({ source }) => source.type !== "subtitle" && evidence.source.get(source.index)?.packets);
  const picture = evidence.source.get(played[0]?.source.index ?? 0);
  const points = samplePoints(picture ? picture.end - picture.start : 0);
  const sample = (path: string, some: Pair[], side: "actual" | "source"): ReturnType<typeof sampleDecode> =>
    sampleDecode(
      ffmpeg,
      path,
      some.map((pair) => pair[side]),
      points,
      signal,
      side === "actual" && plan.result.container === "ts",
    );
  const sourceWarning = (errors: readonly string[]): Warning[] =>
    errors
      .slice(0, 1)
      .map((error) => ({ code: "source-damaged", message: `The source has decode errors of its own (${error})` }));

  const whole = await sample(evidence.output, played, "actual");
  if (whole.errors.length === 0 && whole.frames.flat().every(Boolean)) return sourceWarning(evidence.sourceErrors);

  // Something is off, so find out stream by stream whether the source is to blame.
  const inherited = [...evidence.sourceErrors];
  for (const pair of played) {
    const name = `${pair.source.type} stream ${pair.source.index}`;
    const [after, before] = await Promise.all([
      sample(evidence.output, [pair], "actual"),
      sample(input, [pair], "source"),
    ]);
    const decodes = after.frames.some(([frames]) => frames);
    const silent = points.find((_, at) => !after.frames[at]?.[0] && before.frames[at]?.[0]);
    // The two files may seek to different key frames, so one empty point of a checked copy proves nothing.
    if (silent !== undefined && !(decodes && pair.action === "copy") && pair.source.type === "video") {
      check([`${name} does not decode at ${formatDuration(silent)}`]);
    }
    if (!decodes && before.frames.some(([frames]) => frames)) check([`${name} does not decode`]);
    const excused = pair.action === "copy" && (before.errors.length > 0 || isExactCopy(plan, pair));
    if (after.errors.length > 0 && !excused) check([`${name} decodes with errors: ${after.errors[0]}`]);
    inherited.push(...after.errors);
  }
  return sourceWarning(inherited);
}
