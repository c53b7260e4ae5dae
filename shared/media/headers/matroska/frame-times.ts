import { tag } from "../../info/ffprobe-json.ts";
import { parseClock } from "../../subtitles/clock.ts";
import type { Timed } from "../found.ts";
import { maySwitch } from "../sound/describe.ts";
import type { Opening, OpeningWalk } from "./opening.ts";

/** So many frames at the header's rate show that it is not the mere average of a rate that varies. */
const FRAMES_IN_STEP = 9;
/** In seconds: times are rounded to a millisecond. */
const ROUNDING = 0.0015;
/** A film that was cut without encoding lacks a few of its last frames. */
const CUT_OFF = 3.5;

/** Up to this many bytes a second, a few long reads cost less than one for each frame's header. */
const DENSE = 1_500_000;
const STRIDE = 256 * 1024;

/**
 * The times that show whether the frame rate is constant. ffprobe's are spread over some seconds of the film, and
 * are spared where the writer's own statistics count just the frames that the header's rate gives.
 */
export async function frameTimes(walk: OpeningWalk, writer: string | undefined, byteRate: number): Promise<Timed[]> {
  const pictures = walk.openings.filter(({ track }) => track.picture);
  const isCounted = pictures.every((picture) => keepsRate(picture, writer)) && walk.openings.every(keepsSize);
  const isShown = (): boolean => isCounted && pictures.every(inStep);
  await walk.findTimes(isShown, !isCounted && byteRate < DENSE ? STRIDE : undefined);
  return walk.openings.flatMap((opening, index) =>
    ((isShown() && inStep(opening)) || opening.times).map((seconds) => ({ index, seconds })),
  );
}

const rateOf = ({ track: { picture } }: Opening): number => (picture ? picture.rate[0] / picture.rate[1] : 0);

/** Statistics outlive other tools' encodes, so they count only under the name of the file's own writer. */
function keepsRate(opening: Opening, writer: string | undefined): boolean {
  const { tags } = opening.track.tags;
  const seconds = parseClock(tag(tags, "duration") ?? "") ?? Number.NaN;
  const missing = seconds * rateOf(opening) - Number(tag(tags, "number_of_frames"));
  return writer !== undefined && tag(tags, "_statistics_writing_app") === writer && Math.abs(missing) <= CUT_OFF;
}

/** Sound that switches to surround mostly gets larger frames. Those of one format differ by two bytes of padding. */
function keepsSize({ track, packets: [first] }: Opening): boolean {
  const { tags } = track.tags;
  const average = Number(tag(tags, "number_of_bytes")) / Number(tag(tags, "number_of_frames"));
  return !maySwitch(track.sound) || Math.abs(average - (first?.size ?? 0)) <= 2;
}

/** The times of the first frames, once they are seen to follow each other at the header's rate. */
function inStep(opening: Opening): number[] | undefined {
  if (opening.times.length < FRAMES_IN_STEP) return undefined;
  const first = opening.times.toSorted((a, b) => a - b).slice(0, FRAMES_IN_STEP);
  const isInStep = first.every((time, at) => Math.abs(time - (first[0] ?? 0) - at / rateOf(opening)) < ROUNDING);
  return isInStep ? first : undefined;
}
