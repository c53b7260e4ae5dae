import { clamp } from "es-toolkit";
import { isMp4Family } from "../../media/containers/containers.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { pictureJobOf } from "../ffmpeg/encoder-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { type PictureJob, pictureChanges } from "../ffmpeg/filters.ts";
import { execute, QUIET } from "../ffmpeg/runner.ts";
import { convertedClockArgs, convertedSourceArgs } from "../ffmpeg/source-args.ts";
import type { ConvertTask } from "../pipeline/task.ts";
import { allEnded, check } from "./checks.ts";
import { longestPause, packetReader } from "./packet-stats.ts";
import { pictureProblem } from "./picture/compare.ts";
import type { Compared, Sides } from "./side-by-side.ts";
import { type ComparedSound, excerptsPass, soundProblem } from "./sound/compare.ts";

/** Well under the lead that the picture's judge allows the source. */
const STEADY_SECONDS = 8;

/** Matroska's clock counts milliseconds. */
const SAME_CLOCK_SECONDS = 0.002;

type Evidence = Pick<Sides, "output" | "damage" | "excerpts">;
/** A stream whose packets are known only from the source. */
type Paired = Omit<Compared, "after">;

const isPlayed = ({ source, before }: Paired): boolean => source.type !== "subtitle" && before.shown > 0;
const isEncodedSound = (stream: Paired): stream is ComparedSound =>
  isPlayed(stream) && stream.source.type === "audio" && stream.action !== "copy";

/**
 * Hears the sound at the shift that the result's header suggests, and gives that shift if it passes. This need not wait
 * for the result's packets to be counted, so the two share the cores and one read of the disk.
 */
export async function hearEarly(
  task: ConvertTask,
  streams: readonly Paired[],
  evidence: Evidence,
  { container, start }: MediaInfo,
): Promise<number | undefined> {
  const keepsClock = isMp4Family(container) || container === task.plan.source.container;
  if (!evidence.excerpts || !keepsClock) return undefined;
  // ffmpeg counts from a file's first packet, which may be an encoder's lead-in.
  const shift = Math.max(-start, 0);
  return (await excerptsPass(sidesOf(task, streams, evidence, shift), streams.filter(isEncodedSound)))
    ? shift
    : undefined;
}

/**
 * Throws unless each encoded stream looks or sounds like its source, and is in step with the others. `passedAt` is what
 * `hearEarly` gave, which counts only if the packets show the same shift.
 */
export async function compareContent(
  task: ConvertTask,
  streams: readonly Compared[],
  evidence: Evidence,
  passedAt?: number,
): Promise<void> {
  const played = streams.filter(isPlayed);
  if (played.every(({ action }) => action === "copy")) return;
  const sides = sidesOf(task, streams, evidence, await clockShift(task, played));
  const pictures = played.flatMap((stream) => {
    const job = pictureJobOf(stream);
    return job ? [pictureProblem(sides, stream, job)] : [];
  });
  const hasPassed = passedAt !== undefined && Math.abs(sides.shift - passedAt) < SAME_CLOCK_SECONDS;
  const unheard: readonly Paired[] = hasPassed ? [] : played;
  // The picture takes far longer, so the progress is its own.
  const hearing = soundProblem(
    pictures.length > 0 ? { ...sides, onReached: () => {} } : sides,
    unheard.filter(isEncodedSound),
  );
  const [sound, ...seen] = await allEnded([hearing, ...pictures]);
  check(seen);
  check([sound], "wrong-sound");
}

function sidesOf(task: ConvertTask, streams: readonly Paired[], evidence: Evidence, shift: number): Sides {
  const played = streams.filter(isPlayed);
  const written = streams.map(({ actual }) => actual);
  const end = Math.max(...played.map(({ before }) => before.end));
  const steady = played.filter(({ before }) => longestPause(before, end) < STEADY_SECONDS).map(({ source }) => source);
  return { ...task, ...evidence, written, steady, shift, onReached: progressOf(task) };
}

function progressOf({ plan, onProgress }: ConvertTask): (seconds: number) => void {
  let shown = 0;
  return (seconds) => {
    const fraction = clamp(seconds / (plan.source.duration ?? Number.POSITIVE_INFINITY), 0, 1);
    if (Math.abs(fraction - shown) < 0.02) return;
    shown = fraction;
    onProgress?.({ phase: "verify", fraction });
  };
}

/** How much later the result's clock runs than the source's. A muxer shifts every stream alike. */
async function clockShift(task: ConvertTask, played: readonly Compared[]): Promise<number> {
  // PCM is cut into packets anew.
  const copied = played.find(({ action, source }) => action === "copy" && !source.codec.startsWith("pcm"));
  const stream = copied ?? (played[0] as Compared);
  const { before, after } = stream;
  const job = pictureJobOf(stream);
  return job ? after.start - ((await firstFrameTime(task, job)) ?? before.start) : after.lastCue - before.lastCue;
}

/** The first packets may not decode, and some decoders set their frames' times themselves. */
async function firstFrameTime(task: ConvertTask, job: PictureJob): Promise<number | undefined> {
  const { ffmpeg, plan, input, signal } = task;
  const timed = { ...job, encoding: { ...job.encoding, toneMap: undefined } };
  const args = [
    // Each further thread would decode a further frame.
    [...QUIET, "-threads", "1", ...convertedSourceArgs(plan.source, input), ...convertedClockArgs(plan)],
    ["-map", `0:${job.source.index}`, "-vf", pictureChanges(timed, "neighbor", { width: 16, height: 16 }).join(",")],
    ["-frames:v", "1", "-fps_mode", "passthrough", "-enc_time_base", "1:120000", "-f", "framecrc", "pipe:1"],
  ].flat();
  const times: number[] = [];
  const onOutput = packetReader([job.source], ({ time }) => times.push(time));
  assertSucceeded(await execute(ffmpeg, "ffmpeg", args, { onOutput, signal }));
  return times[0];
}
