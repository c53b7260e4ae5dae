import { formatCount } from "../../base/text/units.ts";
import type { Warning } from "../../plan/planner/plan.ts";
import { mainComplaint } from "../ffmpeg/failures.ts";
import { BUFFERED, inputArgs } from "../ffmpeg/runner.ts";
import { allEnded, check } from "../verify/checks.ts";
import { copyProblem } from "../verify/copies.ts";
import { damageWarnings, type SourceErrors } from "../verify/damage.ts";
import { checkDecoding } from "../verify/decoding.ts";
import { lengthProblem } from "../verify/lengths.ts";
import { countPackets, type PacketInfo, type PacketStats, type StreamStats } from "../verify/packet-stats.ts";
import { readBackCopies } from "../verify/read-back.ts";
import { assertWholeSource } from "../verify/source-length.ts";
import type { StreamPair } from "../verify/streams.ts";
import type { MuxExtras } from "./extras.ts";
import { isCopiedWhole } from "./own-writer.ts";
import { type MuxTask, sourceTask } from "./task.ts";
import type { TrackStats } from "./write.ts";

/** Containers round times to their own clocks, and some state a codec's lead-in apart. */
const SYNC_SLACK = 0.025;

/** Throws if ffmpeg saw less of an input than there is, or of a text than playfit gave it. */
export async function checkInputs(
  task: MuxTask,
  texts: MuxExtras["texts"],
  seen: TrackStats[],
  errors: readonly string[],
): Promise<void> {
  for (const { track, original } of seen) {
    const cues = texts.get(track.output)?.stats?.cues ?? 0;
    check([original.cues < cues && `track ${track.id} has ${formatCount(original.cues, "cue")}, not ${cues}`]);
  }
  for (const at of task.plan.inputs.keys()) {
    const played = seen.filter(({ track }) => track.input === at && track.source.type !== "subtitle");
    const streamStats = new Map(played.map(({ track, original }) => [track.source.index, original]));
    if (played.length > 0) await assertWholeSource(sourceTask(task, at), streamStats, errors);
  }
}

type ContentInput = {
  output: string;
  pairs: StreamPair[];
  seen: TrackStats[];
  errors: SourceErrors;
  onPacket?(packet: PacketInfo): void;
};

/** Holds the result's packets against those of the inputs, and gives their statistics. */
export async function checkContent(
  task: MuxTask,
  evidence: ContentInput,
): Promise<{ streamStats: StreamStats; warnings: Warning[] }> {
  const { output, pairs, seen, errors } = evidence;
  const tracks = seen.flatMap((each, at) => {
    const { input, plan } = sourceTask(task, each.track.input);
    return pairs[at] ? [{ ...pairs[at], ...each, input, plan }] : [];
  });
  const played = tracks.filter(({ source, delayed }) => source.type !== "subtitle" && delayed.packets > 0);
  const [lead] = played.toSorted((a, b) => Number(b.source.type === "video") - Number(a.source.type === "video"));
  let streamStats: StreamStats = new Map();

  const checkPackets = async (): Promise<void> => {
    streamStats = await packetsOf(task, evidence);
    const end = lead && streamStats.get(lead.actual.index);
    check([!end?.packets && "it is empty"]);
    const shift = lead && end ? markOf(lead, end) - markOf(lead, lead.delayed) : 0;
    for (const each of tracks) {
      const after = streamStats.get(each.actual.index);
      if (!after) continue;
      const stream = { ...each, before: each.delayed, after };
      const problem =
        lengthProblem(stream, { plan: each.plan, shift, damaged: false }) ??
        (await copyProblem(sourceTask(task, each.track.input), output, stream));
      check([problem && `in input ${each.track.input}, ${problem}`, syncProblem(each, after, shift)]);
    }
  };
  const seconds = lead ? lead.delayed.end : 0;
  const [, inherited] = await allEnded([checkPackets(), checkDecoding(task, { output, seconds }, played)]);
  const streams = played.map((each) => ({ ...each, before: each.delayed }));
  const warnings = damageWarnings(streams, { ...errors, log: [...errors.log, ...inherited] });
  return { streamStats, warnings };
}

async function packetsOf(task: MuxTask, { output, pairs, seen, onPacket }: ContentInput): Promise<StreamStats> {
  const { plan, settings } = task;
  if (!plan.split && seen.every(({ track }) => isCopiedWhole(plan, track))) {
    const source = new Map(seen.map(({ track, original }) => [track.source.index, original]));
    const copies = await readBackCopies({ ...sourceTask(task, plan.main), settings }, { output, source }, pairs);
    if (copies) return copies;
  }
  const streams = pairs.map(({ actual }) => actual);
  // A split cuts by the file's own clock, which need not start at zero: Opus, for one, starts just before it.
  const input = [...(plan.split ? ["-copyts"] : []), ...inputArgs(output), ...BUFFERED];
  const outcome = await countPackets(task.ffmpeg, input, streams, task.signal, onPacket);
  check([!outcome.ok && `it cannot be read to its end: ${mainComplaint(outcome)}`]);
  return outcome.streamStats;
}

/** A moment that a copy keeps: the start of the last packet. PCM is cut into packets anew, so there it is the end. */
const markOf = ({ track }: TrackStats, stats: PacketStats): number =>
  track.source.codec.startsWith("pcm") ? stats.end : stats.lastCue;

function syncProblem(seen: TrackStats, after: PacketStats, shift: number): string | false {
  const { track, original } = seen;
  if (track.delay === 0 || after.packets === 0) return false;
  const delay = markOf(seen, after) - shift - markOf(seen, original);
  const milliseconds = (seconds: number): number => Math.round(seconds * 1000);
  return (
    Math.abs(delay - track.delay) > SYNC_SLACK &&
    `track ${track.id} is delayed by ${milliseconds(delay)} ms, not ${milliseconds(track.delay)}`
  );
}
