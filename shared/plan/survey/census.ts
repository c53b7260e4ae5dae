import { remembered } from "../../base/text/remember.ts";
import type { Container } from "../../media/containers/containers.ts";
import { audioBitrate } from "../../media/info/bitrates.ts";
import { type AudioStream, type MediaInfo, streamsOfType, type VideoStream } from "../../media/info/media-info.ts";
import { isMainSound, programmeKey } from "../../media/info/track-names.ts";
import { soundFormatKey } from "../devices/audio-support.ts";
import { SHORTEST_RATED_SECONDS } from "../planner/picture.ts";
import type { PlanRequest } from "../planner/plan.ts";
import { hasRuleStamp } from "../planner/rule-stamp.ts";
import { type PictureKind, pictureKindOf } from "./picture-kinds.ts";

// A library holds thousands of files but far fewer kinds of picture and sets of tracks. The census sorts files into those
// once, so that a survey need plan each kind only once.

/** What the agent's index knows of a file. `probe` and `facts` are JSON texts. */
export type IndexEntry = { path: string; library: string; size: number; probe: string | null; facts: string | null };

export type Facts = Pick<PlanRequest, "takenSidecars" | "lacks">;

/** The audio and subtitle tracks of some files, which differ at most in their bitrates. */
export type TrackSet = {
  media: MediaInfo;
  takenSidecars: readonly string[];
  audio: AudioStream[];
  /** What planning reads of each audio track, as numbers that are equal where that is equal. */
  traits: Map<AudioStream, { format: number; programme: number }>;
};

export type Parts = {
  video: VideoStream;
  facts: Facts;
  picture: PictureKind;
  tracks: TrackSet;
  container: Container;
  duration: number;
  title?: string;
  comment?: string;
  pictureBitrate: number;
  /** Of each audio track: as declared, and with a guess where none is. */
  declaredBitrates: number[];
  soundBitrates: number[];
};

export type Counted = IndexEntry & {
  /** Absent for a file that cannot be read, or that is too unusual to be planned by its parts. */
  parts?: Parts;
};

/** A survey packs a digit for each into one number. */
const MOST_AUDIO_TRACKS = 16;

export const mediaOf = ({ probe }: IndexEntry): MediaInfo | undefined => JSON.parse(probe ?? "null") ?? undefined;
export const factsOf = ({ facts }: IndexEntry): Facts => JSON.parse(facts ?? "{}");

export class Census {
  readonly files = new Map<string, Counted>();
  private readonly pictures = new Map<string, PictureKind>();
  private readonly trackSets = new Map<string, TrackSet>();
  private readonly numbers = new Map<string, number>();

  put(entry: IndexEntry): void {
    const media = mediaOf(entry);
    const { path, library, size, probe, facts } = entry;
    this.files.set(path, { path, library, size, probe, facts, parts: media && this.partsOf(media, factsOf(entry)) });
  }

  private partsOf(media: MediaInfo, facts: Facts): Parts | undefined {
    const { container, duration = 0, title, comment } = media;
    const [video, ...others] = streamsOfType(media.streams, "video");
    if (!video?.bitrate || others.length > 0 || duration < SHORTEST_RATED_SECONDS || hasRuleStamp(media))
      return undefined;
    const audio = streamsOfType(media.streams, "audio");
    if (audio.length > MOST_AUDIO_TRACKS) return undefined;
    return {
      container,
      duration,
      title,
      comment,
      video,
      facts,
      picture: this.pictureKind(video, facts),
      tracks: this.trackSet(media, facts),
      pictureBitrate: video.bitrate,
      declaredBitrates: audio.map(({ bitrate }) => bitrate ?? 0),
      soundBitrates: audio.map(audioBitrate),
    };
  }

  private pictureKind(video: VideoStream, { lacks = [] }: Facts): PictureKind {
    const kind = pictureKindOf(video, lacks, (text) => this.numberOf(text));
    return remembered(this.pictures, JSON.stringify(kind), () => kind);
  }

  private trackSet(media: MediaInfo, facts: Facts): TrackSet {
    const audio = streamsOfType(media.streams, "audio");
    const subtitles = streamsOfType(media.streams, "subtitle");
    const takenSidecars = facts.takenSidecars ?? [];
    const soundKey = (track: AudioStream): string => `${soundFormatKey(track)} ${track.bitrate === undefined}`;
    const key = JSON.stringify([
      [...audio, ...subtitles].map(({ index, codec, language, title, flags }) => [
        index,
        codec,
        language,
        title,
        Object.values(flags).map(Number).join(""),
      ]),
      audio.map(soundKey),
      takenSidecars,
    ]);
    return remembered(this.trackSets, key, () => {
      const traits: TrackSet["traits"] = new Map();
      for (const track of audio) {
        const format = `${soundKey(track)} ${track.flags.default} ${Boolean(track.title)} ${isMainSound(track)}`;
        traits.set(track, { format: this.numberOf(format), programme: this.numberOf(programmeKey(track)) });
      }
      return { media, takenSidecars, audio, traits };
    });
  }

  private numberOf(text: string): number {
    return remembered(this.numbers, text, () => this.numbers.size);
  }
}
