import { BITMAP_SUBTITLES } from "../../media/info/codecs.ts";
import type { AudioStream, SubtitleStream } from "../../media/info/media-info.ts";
import { isMainSound } from "../../media/info/track-names.ts";
import { startingSound } from "../devices/playback.ts";
import { existingTexts, takeTextFor } from "../planner/picture-text.ts";
import { type Choice, selectTracks } from "../planner/selection.ts";
import type { Policy } from "../settings/schema.ts";
import type { TrackSet } from "./census.ts";

/** Audio tracks that must be planned together. The key is equal for those that are planned alike. */
export type SoundGroup = {
  key: string;
  /** Where each is among all the audio tracks. */
  places: number[];
  /** Where the default that the rules ask for is among all the audio tracks. */
  preferred?: number;
  reordered: boolean;
};

/** A set of tracks after the language rules. */
export type TrackKinds = {
  /** The first holds every programme that might start. Each other programme has its own. */
  soundGroups: SoundGroup[];
  subtitleKey: string;
  keptSubtitles: number;
  dropsTracks: boolean;
};

export function trackKindsOf(
  tracks: TrackSet,
  policy: Policy,
  isReadable: (tag: string | undefined) => boolean,
): TrackKinds {
  const { audio, subtitles, dropped } = selectTracks(tracks.media, policy);
  return {
    soundGroups: soundGroups(tracks, audio),
    subtitleKey: subtitleKey(tracks, subtitles, policy, isReadable),
    keptSubtitles: subtitles.kept.length,
    dropsTracks: dropped.length > 0,
  };
}

/** The languages do not matter, only which tracks share one. */
function soundGroups(
  { media, audio, traits }: TrackSet,
  { kept, preferred, reordered }: Choice<AudioStream>,
): SoundGroup[] {
  const programmeOf = (track: AudioStream): number | undefined => traits.get(track)?.programme;
  const groupOf = (tracks: AudioStream[]): SoundGroup => {
    const programmes = tracks.map(programmeOf);
    return {
      key: `${tracks.map((track, at) => `${traits.get(track)?.format}.${programmes.indexOf(programmes[at])}`)}`,
      places: tracks.map((track) => audio.indexOf(track)),
      reordered: false,
    };
  };
  const main = kept.length > 1 && kept.find(isMainSound);
  const leading = kept
    .filter((track, at) => at === 0 || track === preferred || track === main || track.flags.default)
    .map(programmeOf);
  const leaders = kept.filter((track) => leading.includes(programmeOf(track)));
  const others = new Set(kept.map(programmeOf).filter((programme) => !leading.includes(programme)));

  const starting = [false, true].map(
    (firstAudioOnly) => traits.get(startingSound({ firstAudioOnly }, media) as AudioStream)?.format,
  );
  const hasDefault = audio.some(({ flags }) => flags.default);
  const { key, places } = groupOf(leaders);
  const lead = {
    key: `${key} ${starting} ${hasDefault} ${reordered} ${preferred && leaders.indexOf(preferred)}`,
    preferred: preferred && audio.indexOf(preferred),
    places,
    reordered,
  };
  return [lead, ...[...others].map((programme) => groupOf(kept.filter((track) => programmeOf(track) === programme)))];
}

/** Each track is planned by itself, so only which sorts there are matters. */
function subtitleKey(
  { takenSidecars }: TrackSet,
  { kept, preferred, reordered }: Choice<SubtitleStream>,
  policy: Policy,
  isReadable: (tag: string | undefined) => boolean,
): string {
  let texts: SubtitleStream[] | undefined;
  const sorts = new Set<string>();
  for (const track of kept) {
    const changesDefault = preferred !== undefined && track.flags.default !== (track === preferred);
    if (!BITMAP_SUBTITLES.includes(track.codec)) {
      sorts.add(changesDefault ? `${track.codec} default` : track.codec);
      continue;
    }
    texts ??= existingTexts({ request: { takenSidecars } }, kept);
    sorts.add(
      `${track.codec} ${changesDefault} ${takeTextFor({ policy }, track, texts)} ${isReadable(track.language)}`,
    );
  }
  return `${[...sorts].sort()} ${reordered}`;
}
