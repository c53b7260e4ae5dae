import type { MediaInfo } from "../../../media/info/media-info.ts";
import { namedMatrix, type PictureJob, pictureChanges, type Size, VULKAN_DEVICE } from "../../ffmpeg/filters.ts";
import { allEnded } from "../checks.ts";
import type { Frames } from "../packet-stats.ts";
import { type Compared, cutInputs, judgeDecoded, type Sides, wholeInputs } from "../side-by-side.ts";
import { type Span, unseen } from "../span.ts";
import type { ToleranceAt } from "./faults.ts";
import { missingFrames } from "./frame-count.ts";
import { pictureJudge, type SourceSeen } from "./judge.ts";
import { chooseMoments, keyBefore } from "./moments.ts";
import { thumbnailSize } from "./thumbnail.ts";
import { toleranceOf } from "./tolerance.ts";

const WHOLE: Span = { from: Number.NEGATIVE_INFINITY, to: Number.POSITIVE_INFINITY };
/** These have an index of their key frames. In others a seek lands anywhere, so it aims before one. */
const INDEXED = ["mkv", "webm", "mp4", "mov", "avi", "flv", "wmv"];
/** The two clocks may differ by a sound encoder's lead-in. */
const LEAST_REACH_SECONDS = 0.045;
const WEAVE_SECONDS = 0.2;
const AT_ONCE = 2;

type PictureCheck = {
  sides: Sides;
  stream: Compared;
  job: PictureJob;
  /** Both are sorted, and on the source's clock. */
  sourceFrames: Frames;
  resultFrames: Frames;
  toleranceAt: ToleranceAt;
};

/**
 * How an encoded picture differs from its source's. A quick look only ever passes a result: whatever it doubts is
 * settled by comparing every frame, so an odd seek cannot fail a true one.
 */
export async function pictureProblem(sides: Sides, stream: Compared, job: PictureJob): Promise<string | undefined> {
  const [wanted, { actual }] = [namedMatrix(job), stream];
  if (wanted && actual.type === "video" && actual.colorSpace !== wanted) {
    return `video stream ${stream.source.index} does not name its colours as ${wanted}`;
  }
  const [sourceFrames, written] = [sorted(stream.before.frames), sorted(stream.after.frames)];
  const toleranceAt = toleranceOf({ job, sourceFrames, resultFrames: written, damage: sides.damage });
  const resultFrames = earlierBy(sides.shift, written);
  const check = { sides, stream, job, sourceFrames, resultFrames, toleranceAt };
  if (sides.settings.verify === "quick" && (await passesQuickly(check))) return undefined;
  const { fault, sourceTimes } = await compare(check, { args: wholeInputs(sides), starts: [0, 0], span: WHOLE });
  const rate = job.encoding.frameRate ?? Number.POSITIVE_INFINITY;
  const problem = fault ?? missingFrames(sourceTimes.toSorted(byTime), resultFrames.times, { each: 1, rate });
  return problem && `video stream ${stream.source.index} ${problem}`;
}

async function passesQuickly(check: PictureCheck): Promise<boolean> {
  const { source, output, encoding } = check.job;
  const before = { ...check.sourceFrames, pixels: source.width * source.height };
  const after = { ...check.resultFrames, pixels: output.width * output.height };
  // A packet may hold one field, so the planned rate is the limit too.
  const rate = source.interlaced || encoding.deinterlace || encoding.weave ? output.frameRate : encoding.frameRate;
  const due = { each: encoding.deinterlace === "field" ? 2 : 1, rate: rate ?? Number.POSITIVE_INFINITY };
  const end = check.stream.after.end - check.sides.shift;
  const moments = chooseMoments(before, after, end);
  if (!moments || missingFrames(before.times, after.times, due)) return false;

  const look = (span: Span): Promise<Seen> => compare(check, openedAt(check, span, before, after));
  const telling = await lookAtEach(moments, look);
  if (!telling) return false;
  // A black frame vouches for nothing, so the stretch around it is compared whole.
  const blind = unseen({ from: after.times[0] ?? 0, to: end }, telling);
  return (await lookAtEach(blind, look)) !== undefined;
}

/** The spans that showed something, or nothing if one had a fault. */
async function lookAtEach(spans: readonly Span[], look: (span: Span) => Promise<Seen>): Promise<Span[] | undefined> {
  const telling = new Set<Span>();
  let passes = true;
  const left = spans.values();
  const lookAtRest = async (): Promise<void> => {
    for (const span of left) {
      if (!passes) return;
      const { fault, isTelling } = await look(span);
      if (fault) passes = false;
      if (isTelling) telling.add(span);
    }
  };
  await allEnded(Array.from({ length: AT_ONCE }, lookAtRest));
  return passes ? spans.filter((span) => telling.has(span)) : undefined;
}

const byTime = (a: number, b: number): number => a - b;

function sorted({ times, keys, bytes }: Frames): Frames {
  return { times: times.toSorted(byTime), keys: keys.toSorted(byTime), bytes };
}

function earlierBy(shift: number, { times, keys, bytes }: Frames): Frames {
  const moved = (all: number[]): number[] => all.map((time) => time - shift);
  return { times: moved(times), keys: moved(keys), bytes };
}

/** After a seek, a pulldown's cycles are counted from another frame, which moves the film's by up to one. */
const framesOff = ({ weave, frameRate }: PictureJob["encoding"]): number =>
  (frameRate ? 1.1 : 0.6) + (weave === "film" ? 0.7 : 0);

const reachOf = ({ source, output, encoding }: PictureJob): number =>
  Math.max(framesOff(encoding) / (output.frameRate ?? source.frameRate ?? 30), LEAST_REACH_SECONDS);

/** How the two files are opened, and the time on the source's clock at which each then starts. */
type Opening = { args: string[]; starts: number[]; span: Span };

function openedAt({ sides, job }: PictureCheck, span: Span, before: Frames, after: Frames): Opening {
  // Fields are matched with their neighbours, and repeats are found among five frames.
  const reach = reachOf(job) + (job.encoding.weave ? WEAVE_SECONDS : 0);
  const aim = ({ container }: MediaInfo, frames: Frames): number =>
    INDEXED.includes(container) ? span.from - reach : keyBefore(frames, span.from) - 1;
  const aims = [aim(sides.plan.source, before), aim(sides.plan.result, after)] as const;
  return { ...cutInputs(sides, aims, span.to + reach), span };
}

type Seen = SourceSeen & { fault?: string };

async function compare(check: PictureCheck, { args: inputs, starts, span }: Opening): Promise<Seen> {
  const { sides, stream, job, toleranceAt } = check;
  const { source, actual } = stream;
  const size = thumbnailSize(job.output);
  const chain = (filters: string[]): string => [...filters, "format=yuv420p"].join(",");
  const args = [
    // Making a thumbnail is too little work to share among threads.
    job.encoding.toneMap ? [] : ["-filter_threads", "1"],
    [...(job.encoding.toneMap === "dolby-vision" ? VULKAN_DEVICE : []), ...inputs],
    ["-map", `0:${source.index}`, "-filter:0", chain(sourceFilters(check, size))],
    ["-map", `1:${actual.index}`, "-filter:1", chain([shrinkTo(size)])],
    ["-c", "rawvideo", "-fps_mode", "passthrough", "-enc_time_base", "1:1000"],
  ].flat();
  const seeksBlindly = [sides.plan.source, sides.plan.result].some(({ container }) => !INDEXED.includes(container));
  const repeatsFrom = job.encoding.frameRate ? 0.9 / job.encoding.frameRate : Number.POSITIVE_INFINITY;
  const judge = pictureJudge({ size, span, reach: reachOf(job), repeatsFrom, toleranceAt });
  const fault = await judgeDecoded(sides, { args, starts, isCut: span !== WHOLE && seeksBlindly }, judge);
  return { ...judge.seen, fault };
}

const shrinkTo = ({ width, height }: Size): string => `scale=${width}:${height}:flags=bilinear:out_range=tv`;

/** Makes a thumbnail of what the plan asked for. Each frame is kept, so that the result's may be any of them. */
function sourceFilters({ sides, job }: PictureCheck, size: Size): string[] {
  const everyFrame = { ...job, encoding: { ...job.encoding, frameRate: undefined } };
  const scaler = sides.settings.resizeQuality;
  // These give another picture at another size, and a small picture's thumbnail is fine enough to show the scaler.
  const needsFullSize = job.encoding.toneMap || scaler === "fast-bilinear" || job.output.width < size.width * 2.2;
  return needsFullSize
    ? [...pictureChanges(everyFrame, scaler, job.output), shrinkTo(size)]
    : pictureChanges(everyFrame, "bilinear", size);
}
