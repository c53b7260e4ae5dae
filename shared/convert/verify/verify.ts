import { stoppable } from "../../base/stoppable.ts";
import { formatDuration } from "../../base/text/units.ts";
import { mediaFromProbe } from "../../media/info/from-probe.ts";
import type { MediaInfo, Stream } from "../../media/info/media-info.ts";
import { peakMeter } from "../../media/info/peaks.ts";
import { summarizeReasons } from "../../plan/devices/reason.ts";
import type { Warning } from "../../plan/planner/plan.ts";
import { replan } from "../../plan/planner/planner.ts";
import { mainComplaint } from "../ffmpeg/failures.ts";
import { BUFFERED, inputArgs } from "../ffmpeg/runner.ts";
import type { SavedCaptions } from "../pipeline/captions.ts";
import type { ConvertTask, Sidecar } from "../pipeline/task.ts";
import { checkCaptions } from "./captions.ts";
import { allEnded, check, probeResult, verificationFailure } from "./checks.ts";
import { compareContent, hearEarly } from "./content.ts";
import { copyProblem } from "./copies.ts";
import { damageWarnings, type SourceErrors } from "./damage.ts";
import { checkDecoding } from "./decoding.ts";
import { lengthProblem, unevenSound } from "./lengths.ts";
import { tagWarnings } from "./marks.ts";
import { countPackets, type PacketInfo, type PacketStats, type StreamStats } from "./packet-stats.ts";
import { checkPeak } from "./peak.ts";
import { programmeProblems } from "./programmes.ts";
import { readBackCopies } from "./read-back.ts";
import type { Compared } from "./side-by-side.ts";
import { checkSidecar } from "./sidecars.ts";
import type { SavedExcerpts } from "./sound/excerpts.ts";
import { headerProblems, pairStreams, type StreamPair } from "./streams.ts";

export type VerifyInput = {
  output: string;
  sidecars: readonly Sidecar[];
  /** The source's packets, counted while it was converted. */
  source: StreamStats;
  /** The cues that playfit wrote for the streams that it gave ffmpeg itself. */
  substitutes?: ReadonlyMap<Stream, PacketStats>;
  sourceErrors: SourceErrors;
  captions?: SavedCaptions;
  excerpts?: SavedExcerpts;
};

/** Holds the result against the plan and the source. Throws at the first kind of difference; gives what is only a warning. */
export async function verify(task: ConvertTask, evidence: VerifyInput): Promise<Warning[]> {
  const result = mediaFromProbe(await probeResult(task, evidence.output));
  check(headerProblems(task.plan, result));
  check(programmeProblems(task.plan, result));
  check(remainingWork(task, result));
  const pairs = pairStreams(task.plan, result);
  const played = pairs
    .filter(({ source }) => source.type !== "subtitle" && evidence.source.get(source.index)?.packets)
    .map((pair) => ({ ...pair, plan: task.plan, input: task.input }));
  const picture = evidence.source.get(played[0]?.source.index ?? 0);
  const seconds = picture ? picture.end - picture.start : 0;
  const [{ compared, warnings }, inherited] = await allEnded([
    checkStreams(task, evidence, result, pairs),
    // The encoded streams are decoded as they are compared.
    checkDecoding(
      task,
      { ...evidence, seconds },
      played.filter(({ action }) => action === "copy"),
    ),
  ]);
  await checkCaptions(task, evidence, pairs);
  const { log, places } = evidence.sourceErrors;
  return [
    ...warnings,
    ...tagWarnings(task.plan.result, result, pairs),
    ...damageWarnings(compared, { log: [...log, ...inherited], places }),
  ];
}

async function checkStreams(
  task: ConvertTask,
  evidence: VerifyInput,
  result: MediaInfo,
  pairs: StreamPair[],
): Promise<{ compared: Compared[]; warnings: Warning[] }> {
  const cap = task.settings.maxTotalBitrate;
  const meter = cap ? peakMeter(result) : undefined;
  const content = { output: evidence.output, damage: evidence.sourceErrors.places, excerpts: evidence.excerpts };
  const counted = pairs.flatMap((pair) => {
    const before = evidence.source.get(pair.source.index);
    return before ? [{ ...pair, before }] : [];
  });
  // Beside a track that the result lacks, the source's sound would pile up.
  const { signal, stop } = stoppable(task.signal);
  const lengths = checkLengths(task, evidence, pairs, meter?.add);
  lengths.catch(() => stop());
  const [checked, passedAt] = await allEnded([lengths, hearEarly({ ...task, signal }, counted, content, result)]);
  if (cap && meter) checkPeak(meter.peaks(), cap, pairs);
  await compareContent(task, checked.compared, content, passedAt);
  return checked;
}

export function remainingWork({ target, settings, request }: ConvertTask, result: MediaInfo): string[] {
  // The total cap has a check of its own, on the packets.
  const again = replan(result, target, { ...settings, maxTotalBitrate: undefined }, request);
  const reasons = [...again.refusals, ...again.reasons, ...again.streams.flatMap((stream) => stream.reasons)];
  const judged = settings.skipCodecCheck
    ? reasons.filter(({ code }) => code !== "video-profile" && code !== "video-level")
    : reasons;
  return summarizeReasons(judged).map(({ message }) => `it would need work again: ${message}`);
}

/** By the last frames, since the first may not decode. Without its pulldown, a film ends up to a frame off. */
function shiftOf({ before, after, encoding }: Compared): number {
  const [atStart, atEnd] = [after.start - before.start, after.lastCue - before.lastCue];
  return encoding?.weave === "film" && Math.abs(atStart - atEnd) < 0.06 ? atStart : atEnd;
}

async function listResult(
  { ffmpeg, signal }: ConvertTask,
  output: string,
  pairs: StreamPair[],
  onPacket?: (packet: PacketInfo) => void,
): Promise<StreamStats> {
  const actuals = pairs.map(({ actual }) => actual);
  const opening = [...inputArgs(output), ...BUFFERED];
  const { streamStats, ...outcome } = await countPackets(ffmpeg, opening, actuals, signal, onPacket);
  if (!outcome.ok) throw verificationFailure([`it cannot be read to its end: ${mainComplaint(outcome)}`]);
  return streamStats;
}

async function checkLengths(
  task: ConvertTask,
  evidence: VerifyInput,
  pairs: StreamPair[],
  onPacket?: (packet: PacketInfo) => void,
): Promise<{ compared: Compared[]; warnings: Warning[] }> {
  const { plan } = task;
  const damaged = evidence.sourceErrors.log.length > 0;
  const copies = onPacket || evidence.substitutes?.size ? undefined : await readBackCopies(task, evidence, pairs);
  const streamStats = copies ?? (await listResult(task, evidence.output, pairs, onPacket));

  const compared = pairs.flatMap((stream) => {
    const before = evidence.substitutes?.get(stream.output) ?? evidence.source.get(stream.source.index);
    const after = streamStats.get(stream.actual.index);
    return before && after ? [{ ...stream, before, after }] : [];
  });
  const [picture] = compared;
  if (!picture || picture.after.packets === 0) throw verificationFailure(["it has no picture"]);
  const shift = shiftOf(picture);
  check(compared.map(unevenSound), "wrong-sound");
  check(compared.map((stream) => lengthProblem(stream, { plan, shift, damaged })));
  for (const stream of compared) check([await copyProblem(task, evidence.output, stream)]);

  for (const { byFfmpeg, path } of evidence.sidecars) {
    if (byFfmpeg) await checkSidecar(task, byFfmpeg, path, { stats: evidence.source, damaged });
  }
  // Only MP4 can hide the frames between a key frame and the place where a film was cut.
  const uncovered = picture.after.shown > picture.before.shown + 3 && picture.action === "copy";
  const message = `About ${formatDuration(Math.abs(shift))} that the source's edit list hid now shows, so separate subtitle files run early by as much`;
  return { compared, warnings: uncovered ? [{ code: "metadata-lost", message }] : [] };
}
