import { startingSound } from "../devices/playback.ts";
import { BITMAP_SUBTITLES } from "../media/codecs.ts";
import type { AudioStream, SubtitleStream } from "../media/media-info.ts";
import { existingTexts, takeTextFor } from "../plan/picture-text.ts";
import { type Choice, selectTracks } from "../plan/selection.ts";
import type { Policy } from "../settings/schema.ts";
import type { TrackSet } from "./census.ts";

/** A set of tracks after the language rules. The keys are equal for tracks that are planned alike. */
export type TrackKinds = {
  soundKey: string;
  subtitleKey: string;
  /** Where each kept audio track is among them all. */
  keptAudio: number[];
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
    soundKey: soundKey(tracks, audio),
    subtitleKey: subtitleKey(tracks, subtitles, policy, isReadable),
    keptAudio: audio.kept.map((track) => tracks.audio.indexOf(track)),
    keptSubtitles: subtitles.kept.length,
    dropsTracks: dropped.length > 0,
  };
}

/** The languages do not matter, only which tracks share one. */
function soundKey({ media, audio, traits }: TrackSet, { kept, preferred, reordered }: Choice<AudioStream>): string {
  const programmes = kept.map((track) => traits.get(track)?.programme);
  const tracks = kept.map((track, at) => `${traits.get(track)?.format}.${programmes.indexOf(programmes[at])}`);
  const starting = [false, true].map(
    (firstAudioOnly) => traits.get(startingSound({ firstAudioOnly }, media) as AudioStream)?.format,
  );
  const hasDefault = audio.some(({ flags }) => flags.default);
  return `${tracks} ${starting} ${hasDefault} ${reordered} ${preferred && kept.indexOf(preferred)}`;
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
    texts ??= existingTexts({ job: { takenSidecars } }, kept);
    sorts.add(
      `${track.codec} ${changesDefault} ${takeTextFor({ policy }, track, texts)} ${isReadable(track.language)}`,
    );
  }
  return `${[...sorts].sort()} ${reordered}`;
}
