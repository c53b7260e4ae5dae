import { PlayfitError } from "../../base/errors.ts";
import { flag, msg } from "../../base/text/message.ts";
import { type CaptionTrack, decodeCaptions } from "../../media/captions/decode.ts";
import type { VideoStream } from "../../media/info/media-info.ts";
import { writeSubtitles } from "../../media/subtitles/write.ts";
import { captionText, freeEnding, hasReadableCaptions, wantsCaptionText } from "../../plan/planner/captions.ts";
import type { Warning } from "../../plan/planner/plan.ts";
import { allowsLoss } from "../../plan/settings/loss-kinds.ts";
import { pictureJobOf } from "../ffmpeg/encoder-args.ts";
import { mainComplaint } from "../ffmpeg/failures.ts";
import type { PictureJob } from "../ffmpeg/filters.ts";
import type { EncoderStep } from "../ffmpeg/hardware.ts";
import { convertedClockArgs, sameJumpsArgs, sourceArgs } from "../ffmpeg/source-args.ts";
import { countedStreams } from "../verify/packet-stats.ts";
import { type CarriedAt, readCarried } from "./read-captions.ts";
import type { ConvertTask, Sidecar } from "./task.ts";

/** What becomes of the closed captions in the pictures that are encoded. Both lists go by stream index. */
export type SavedCaptions = {
  sidecars: Sidecar[];
  warnings: Warning[];
  /** Those that stay in the new picture as well. */
  inPicture: Map<number, CaptionTrack[]>;
  /** The pictures that the encoder must get without them. */
  removed: Set<number>;
};

/** An encoder writes a frame's number of pairs in five bits. */
const MOST_PAIRS = 31;

/** Reads the whole of each picture, since the probe sees only a few frames and captions may start late. */
export async function saveCaptions(task: ConvertTask, step: EncoderStep): Promise<SavedCaptions> {
  const { plan, input, settings } = task;
  const saved: SavedCaptions = { sidecars: [], warnings: [], inPicture: new Map(), removed: new Set() };
  for (const job of plan.streams.flatMap((stream) => pictureJobOf(stream) ?? [])) {
    const { source } = job;
    if (source.closedCaptions) saved.removed.add(source.index);
    if (!hasReadableCaptions(plan.source, source)) continue;
    const clock = [...convertedClockArgs(plan), ...(task.needsSameJumps ? sameJumpsArgs(countedStreams(plan)) : [])];
    const { outcome, carried } = await readCarried(task, [...sourceArgs(plan.source, input), ...clock], source);
    const { tracks, unreadable } = decodeCaptions(carried, plan.source.duration);

    const staysIntact = carried.length > 0 && !task.captionsAsTextOnly && passesThrough(job, step, carried);
    if (staysIntact) {
      saved.inPicture.set(source.index, tracks);
      saved.removed.delete(source.index);
    } else if (carried.length > 0) saved.removed.add(source.index);

    if (!wantsCaptionText(settings)) continue;
    await writeTracks(task, source, tracks, saved.sidecars);
    const lose = (message: string): number =>
      saved.warnings.push({ code: "captions-lost", stream: source.index, message });
    if (source.closedCaptions && carried.length === 0) {
      lose(
        `The closed captions are lost, since they cannot be read${outcome.ok ? "" : ` (${mainComplaint(outcome)})`}`,
      );
    } else if (unreadable.length > 0 && !staysIntact) {
      lose(`The closed captions of ${unreadable.join(" and ")} are lost, since their character set is unknown`);
    }
  }
  assertCaptionsKept(task, saved.warnings);
  return saved;
}

/** Each frame's captions follow it through x264, so they are whole where every frame comes out once. */
function passesThrough({ source, output, encoding }: PictureJob, { gpu }: EncoderStep, carried: CarriedAt[]): boolean {
  const { deinterlace, weave, frameRate } = encoding;
  const sameFrames = !deinterlace && !weave && frameRate === undefined && output.frameRate === source.frameRate;
  const fits = carried.every(({ form, pairs }) => form === "broadcast" && pairs.length <= MOST_PAIRS);
  return !gpu && encoding.codec === "h264" && !encoding.toneMap && sameFrames && fits;
}

async function writeTracks(
  { plan, request, files, workPath }: ConvertTask,
  video: VideoStream,
  tracks: readonly CaptionTrack[],
  sidecars: Sidecar[],
): Promise<void> {
  const planned = plan.streams.find(({ source, sidecar }) => source.index === video.index && sidecar)?.sidecar;
  for (const [at, { cues }] of tracks.entries()) {
    const text = captionText(plan.source, video, at === 0);
    const taken = sidecars.map(({ ending }) => ending);
    const ending = (at === 0 && planned) || freeEnding(text, request, plan.streams, taken);
    const path = workPath(`captions-${sidecars.length}.part`);
    await files.write(path, new TextEncoder().encode(writeSubtitles(cues, "srt")));
    sidecars.push({ path, ending });
  }
}

/** A loss that the plan did not foresee has had no consent. */
export function assertCaptionsKept({ request, settings }: ConvertTask, warnings: readonly Warning[]): void {
  const loss = warnings.find(({ code }) => code === "captions-lost");
  if (!loss || !request.inPlace || allowsLoss(settings, "captions")) return;
  const advice = msg`accept that with ${flag("allowLoss", "captions")}, or convert to a new file`;
  throw new PlayfitError("refused", msg`${loss}; the film is untouched, so ${advice}.`);
}
