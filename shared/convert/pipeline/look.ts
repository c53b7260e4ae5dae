import { chunk, clamp, range } from "es-toolkit";
import { matroskaStream } from "../../media/containers/matroska-stream.ts";
import { type FieldMark, fieldMark, type Luma } from "../../media/fields/combing.ts";
import { type Stretch, scanOf } from "../../media/fields/scan.ts";
import type { MediaInfo, Scan, VideoStream } from "../../media/info/media-info.ts";
import { execute, QUIET } from "../ffmpeg/runner.ts";
import { convertedSourceArgs } from "../ffmpeg/source-args.ts";
import { allEnded } from "../verify/checks.ts";
import { PIPED_MATROSKA } from "../verify/side-by-side.ts";
import type { Tools } from "./task.ts";

type Looker = Pick<Tools, "ffmpeg" | "signal">;
/** Without `from`, it starts at the film's start. */
type Window = { from?: number; frames: number };

/** Four cycles of a pulldown. */
const STRETCH_FRAMES = 20;
/** A clip with no more pixels than this is seen whole: half a minute of a DVD. */
const WHOLE_PIXELS = 320e6;
const SECONDS_APART = 3;
/** Twice as many are seen before frames are dropped, or a header that says "interlaced" is overruled. */
const WINDOWS = 40;
const WIDEST = 320;
const AT_ONCE = 2;

/** Decodes short stretches from all over the film, to learn what its frames are made of. */
export async function lookAtPicture(
  tools: Looker,
  path: string,
  media: MediaInfo,
  video: VideoStream,
): Promise<Scan | undefined> {
  const look = (window: Window): Promise<Stretch[]> => stretchesIn(tools, path, media, video, window);
  const { duration } = media;
  const frames = Math.ceil(WHOLE_PIXELS / (video.width * video.height));
  if (!duration || duration * (video.frameRate ?? 30) <= frames) return scanOf(video, await look({ frames }));

  const seen: Stretch[] = [];
  const most = clamp(Math.ceil(duration / SECONDS_APART), 4, 2 * WINDOWS);
  const windows = range(most).map((at) => ({ from: spread(at) * (duration - 1), frames: STRETCH_FRAMES + 1 }));
  let scan: Scan | undefined;
  for (const [at, some] of chunk(windows, AT_ONCE).entries()) {
    seen.push(...(await allEnded(some.map(look))).flat());
    scan = scanOf(video, seen);
    const done = (at + 1) * AT_ONCE;
    const agreesWithHeader = !video.interlaced && (!scan || scan.kind === "progressive");
    if (scan?.kind === "interlaced" ? done >= WINDOWS / 4 : agreesWithHeader && done >= WINDOWS) break;
  }
  return scan;
}

/** Steps of the golden ratio cover a film evenly, however few of them are taken. */
const spread = (at: number): number => (at * 0.618034) % 1;

/** A window that does not decode shows nothing; the conversion will tell of the damage. */
async function stretchesIn(
  { ffmpeg, signal }: Looker,
  path: string,
  media: MediaInfo,
  video: VideoStream,
  { from, frames }: Window,
): Promise<Stretch[]> {
  const width = Math.min(video.width, WIDEST);
  const seen: { mark: FieldMark; step: number }[] = [];
  let last: (Luma & { time: number }) | undefined;
  const onBytes = matroskaStream(({ time, data }) => {
    const frame = { time, width, pixels: new Uint8Array(data) };
    if (last) seen.push({ mark: fieldMark(last, frame), step: time - last.time });
    last = frame;
  });
  const args = [
    // Starting at the key frame spares decoding the way from it.
    [...QUIET, ...(from ? ["-noaccurate_seek", "-ss", from.toFixed(3)] : []), "-noautorotate"],
    [...convertedSourceArgs(media, path), "-map", `0:${video.index}`, "-frames:v", `${frames}`],
    ["-filter_threads", "1", "-vf", `scale=${width}:ih:flags=area,format=gray`],
    ["-c", "rawvideo", "-fps_mode", "passthrough", "-enc_time_base", "1:1000"],
    ["-output_ts_offset", "1000", ...PIPED_MATROSKA],
  ].flat();
  await execute(ffmpeg, "ffmpeg", args, { onBytes, signal });
  return chunk(seen, STRETCH_FRAMES).map((some) => ({
    marks: some.map(({ mark }) => mark).join(""),
    steps: some.map(({ step }) => step),
  }));
}
