import { sortBy } from "es-toolkit";
import { NO_FLAGS, type SubtitleStream, streamsOfType } from "../../info/media-info.ts";
import { shareLanguage, uncountedRivals, withPurposes } from "../../info/purpose.ts";
import { purposeRank } from "../../info/track-names.ts";
import type { BitmapTrack } from "./tracks.ts";

type Tally = { cues: number; forcedCues: number; end: number };

/** Counts a track's cues without unpacking their pictures, up to `most`. */
export async function tally(track: BitmapTrack, most = Infinity): Promise<Tally> {
  const counted = { cues: 0, forcedCues: 0, end: 0 };
  for await (const item of track.read()) {
    if ("damaged" in item) continue;
    counted.end = item.end;
    if (item.pictures.some(({ forced }) => forced)) counted.forcedCues++;
    if (++counted.cues >= most) break;
  }
  return counted;
}

/** By then a track has shown itself to be a full one. */
const ENOUGH_CUES = 800;

/** The tracks, with the one to read first: a main one, and among those the default. */
export async function bestFirst(tracks: readonly BitmapTrack[]): Promise<BitmapTrack[]> {
  const ranked = (streams: SubtitleStream[]): SubtitleStream[] =>
    sortBy(streams, [purposeRank, ({ flags }) => !flags.default]);
  const described = tracks.map(({ codec, language, title, forced, ...track }, index): SubtitleStream => {
    return { type: "subtitle", index, codec, language, title, flags: { ...NO_FLAGS, forced, default: track.default } };
  });
  const [first] = ranked(described);
  const rivals = uncountedRivals(described).filter((rival) => first && shareLanguage(first, rival));
  // Side by side, so that a film without an index comes off the disk only once.
  const tallies = await Promise.all(
    tracks.map((track, at) =>
      // A track that cannot be read says so when it is.
      rivals.some(({ index }) => index === at) ? tally(track, ENOUGH_CUES).catch(() => undefined) : undefined,
    ),
  );
  const { streams } = withPurposes({
    streams: described.map((stream, at) => ({ ...stream, cues: tallies[at]?.cues })),
    duration: Math.max(0, ...tallies.map((each) => each?.end ?? 0)),
  });
  return ranked(streamsOfType(streams, "subtitle")).flatMap(({ index }) => tracks[index] ?? []);
}
