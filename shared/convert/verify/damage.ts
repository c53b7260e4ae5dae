import { maxBy, sumBy, uniqBy } from "es-toolkit";
import { formatCount, formatDuration, formatPosition } from "../../base/text/units.ts";
import type { Warning, Written } from "../../plan/planner/plan.ts";
import type { PacketStats } from "./packet-stats.ts";
import { joined, lengthOf, type Span } from "./span.ts";

/** What ffmpeg complained of while it read a source, and how far into the film it was each time. */
export type SourceErrors = { log: readonly string[]; places: readonly Span[] };

/** `after` is the stream in the result. */
export type SeenStream = Written & { before: PacketStats; after?: PacketStats };

const PLACES_NAMED = 3;
/** Places within this many seconds are named as one. */
const NEAR_SECONDS = 3;
/** Less than this is the jitter of a time stamp, or a join of two parts. */
const SHORTEST_SOUND_GAP = 0.1;

/** An error's place is known only to within a second or two. */
export const isNearDamage = ({ from, to }: Span, places: readonly Span[]): boolean =>
  places.some((place) => to > place.from - 2 && from < place.to + 2);

/** Says what the source lacks, where and how much. The result has the same faults, and no more. */
export function damageWarnings(streams: readonly SeenStream[], errors: SourceErrors): Warning[] {
  const end = streams.find(({ source }) => source.type === "video")?.before.end ?? 0;
  const lacks = uniqBy(streams, ({ source }) => source).flatMap(
    (stream) => (stream.source.type === "video" ? pictureLack(stream, errors) : soundLack(stream, end)) ?? [],
  );
  const where = errors.places.length > 0 ? ` ${placesText(errors.places)}` : "";
  const flaws = errors.log.slice(0, 1).map((error) => `it has errors${where}, which may be seen or heard (${error})`);
  const findings = [...lacks, ...flaws];
  if (findings.length === 0) return [];
  return [{ code: "source-damaged", message: `The source is damaged: ${findings.join("; ")}` }];
}

function pictureLack({ before, after, encoding }: SeenStream, errors: SourceErrors): string | undefined {
  // An encode shows which of the stored frames did not decode.
  const timelines = [before, ...(encoding && after ? [after] : [])].map(({ frames }) => frameGaps(frames.times));
  const { gaps, usual, frames } = maxBy(timelines, (each) => sumBy(each.gaps, lengthOf)) as FrameGaps;
  const seconds = sumBy(gaps, lengthOf);
  const missing = Math.round(seconds / usual);
  // A cut between key frames leaves a few out, and a screen recording has none whenever nothing moves.
  const lengths = new Set(gaps.map((gap) => Math.round(lengthOf(gap) / usual)));
  const isByDesign = missing <= 3 || (gaps.length > frames / 10 && lengths.size > 2);
  if (gaps.length === 0 || (isByDesign && errors.log.length === 0)) return undefined;
  const amount = `${formatDuration(seconds)}, ${shareText(seconds, before)}`;
  return `its picture lacks ${formatCount(missing, "frame")} (${amount}) ${placesText(gaps)}`;
}

type FrameGaps = { gaps: Span[]; usual: number; frames: number };

function frameGaps(unsorted: readonly number[]): FrameGaps {
  // A long film has hundreds of thousands of frames, which plain arrays would sort in several times the memory.
  const times = new Float64Array(unsorted).sort();
  const steps = times.subarray(1).map((time, at) => time - (times[at] as number));
  const usual = steps.toSorted()[Math.floor(steps.length / 3)] ?? 0;
  const gaps: Span[] = [];
  steps.forEach((step, at) => {
    if (!(usual > 0 && step > usual * 1.8)) return;
    // Film on a DVD shows every other frame half as long again, and a run of equal steps is a slower part.
    const isInRun = [steps[at - 1], steps[at + 1]].some((other = 0) => Math.abs(other / step - 1) < 0.1);
    const to = times[at + 1] as number;
    if (!isInRun) gaps.push({ from: to - step + usual, to });
  });
  return { gaps, usual, frames: times.length };
}

function soundLack({ source, before }: SeenStream, end: number): string | undefined {
  if (source.type !== "audio" || before.shown === 0) return undefined;
  // A dub may well leave out the credits.
  const missingEnd = end - before.end > Math.max(end / 8, 10) ? [{ from: before.end, to: end }] : [];
  const gaps = [...before.gaps.filter((gap) => lengthOf(gap) >= SHORTEST_SOUND_GAP), ...missingEnd];
  if (gaps.length === 0) return undefined;
  return `audio stream ${source.index} lacks ${formatDuration(sumBy(gaps, lengthOf))} of sound ${placesText(gaps)}`;
}

function shareText(seconds: number, { start, end }: PacketStats): string {
  const percent = (seconds / (end - start)) * 100;
  return `${percent < 1 ? "under 1" : Math.round(percent)}% of it`;
}

/** Names the longest few. */
function placesText(spans: readonly Span[]): string {
  const places = joined(spans, NEAR_SECONDS);
  const longest = places.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(0, PLACES_NAMED);
  const names = places
    .filter((place) => longest.includes(place))
    .map(({ from, to }) => [formatPosition(from), formatPosition(to)])
    .map(([from, to]) => (from === to ? `at ${from}` : `from ${from} to ${to}`));
  if (places.length > PLACES_NAMED) names.push(`in ${formatCount(places.length - PLACES_NAMED, "more place")}`);
  return new Intl.ListFormat("en-GB").format(names);
}
