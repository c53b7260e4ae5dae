import type { Container } from "../containers/containers.ts";
import type { PictureMarks } from "../containers/picture-marks.ts";
import type { Chapter } from "./chapters.ts";
import type { Tags } from "./ffprobe-json.ts";

export type TrackFlags = Record<keyof typeof DISPOSITIONS, boolean>;

export type Track = {
  index: number;
  /** ffmpeg's name for it. */
  codec: string;
  /** As the file spells it; compare through `parseLanguage`. */
  language?: string;
  title?: string;
  flags: TrackFlags;
  /** In bits a second. */
  bitrate?: number;
  bitrateEstimated?: boolean;
  tags?: Tags;
};

/** What a sound or subtitle track is for. `compatibility` is the main sound again, in a lesser format. */
export const PURPOSES = [
  "main",
  "compatibility",
  "sdh",
  "forced",
  "signs",
  "commentary",
  "description",
  "score",
] as const;
export type Purpose = (typeof PURPOSES)[number];

export type TransferFunction = "sdr" | "hdr10" | "hlg";

export type DolbyVision = {
  profile: number;
  /** Names the base layer: 0 none, 1 and 6 HDR10, 2 SDR, 4 HLG. */
  compatibility: number;
  /** False for the second track of a two-track profile 7 file, which holds only the enhancement layer. */
  hasBaseLayer: boolean;
};

/** The colour volume of the mastering display: x and y of each primary, and luminance in cd/m². */
export type Mastering = {
  red: [number, number];
  green: [number, number];
  blue: [number, number];
  white: [number, number];
  minLuminance: number;
  maxLuminance: number;
};

/** What a look at the decoded frames showed, whatever the header says. */
export type Scan = {
  /** `split` pictures have their fields in two frames. In `telecine`, one frame in five is a repeat too. */
  kind: "progressive" | "interlaced" | "split" | "telecine";
  firstField?: "top" | "bottom";
  /** Parts are telecined, and others have more pictures a second than film. */
  keepsPulldown?: boolean;
  /** Where it is not the header's. */
  frameRate?: number;
};

export type VideoStream = Track & {
  type: "video";
  /** In lower case. */
  profile?: string;
  /** As people write it: 4.1. */
  level?: number;
  /** The sample entry in an MP4, such as `hvc1`. */
  tag?: string;
  /** As coded, before rotation and pixel shape. */
  width: number;
  height: number;
  pixelAspect: number;
  rotation: number;
  /** Where the shape changes along the stream: the one to encode in. */
  mainShape?: { width: number; height: number; pixelAspect: number };
  frameRate?: number;
  variableFrameRate: boolean;
  /** As flagged, which is what a device goes by. */
  interlaced: boolean;
  scan?: Scan;
  bitDepth: number;
  chroma: Chroma;
  fullRange: boolean;
  colorSpace?: string;
  refFrames?: number;
  reordersFrames: boolean;
  transfer: TransferFunction;
  hdr10Plus: boolean;
  /** The frames that were probed carry closed captions, which may be only padding. */
  closedCaptions?: true;
  dolbyVision?: DolbyVision;
  mastering?: Mastering;
  lightLevel?: { maxContent: number; maxAverage: number };
  /** 3D, 360° and the like. */
  marks?: PictureMarks;
};

export const CHROMAS = ["4:2:0", "4:2:2", "4:4:4"] as const;
export type Chroma = (typeof CHROMAS)[number];

export type AudioStream = Track & {
  type: "audio";
  /** In lower case. */
  profile?: string;
  channels: number;
  /** Absent where the stream names none. */
  layout?: string;
  sampleRate?: number;
  /** Sound objects that ride on the channels, and that only a copy keeps. */
  objects?: "atmos" | "dts-x";
  /** Its frames are Atmos, but the header of its MP4 does not say so. */
  lacksAtmosMark?: boolean;
  /** How long after the start of the file it starts, in seconds. */
  delay?: number;
  /** Its channels change along the way; `channels` is then the most that it has. */
  changesFormat?: boolean;
  /** Both set by `withPurposes`; read them through `purposeOf` and `programmeKey`. */
  purpose?: Purpose;
  programme?: string;
};

export type SubtitleStream = Track & {
  type: "subtitle";
  /** About how many cues it has, where the file says or they were counted. */
  cues?: number;
  /** How many of a picture track's cues are marked as forced, once it has been looked through. */
  forcedCues?: number;
  /** What an untagged track's text is surely in, once it has been looked at. */
  detectedLanguage?: string;
  /** Set by `withPurposes`; read it through `purposeOf`. */
  purpose?: Purpose;
};

export type Attachment = Track & {
  type: "attachment";
  /** ffmpeg shows a cover as a video stream. */
  cover: boolean;
  fileName?: string;
  mimeType?: string;
  /** In bytes; unknown for a cover. */
  size?: number;
};

export type DataStream = Track & { type: "data" };

export type Stream = VideoStream | AudioStream | SubtitleStream | Attachment | DataStream;

/** For a file of sound or subtitles alone: ffmpeg's names of the formats it may be, and a VobSub index's `.sub`. */
export type DemuxerOptions = { formats: string; companion?: string };

/** A channel in a transport stream. `start` is the time of its first packet, and `streams` are indexes. */
export type Programme = { number: number; name?: string; provider?: string; start: number; streams: number[] };

/** The bitrates over the busiest 10 seconds: of the whole file with its container, and of each stream by its index. */
export type Peaks = { total: number; streams: Record<number, number> };

export type MediaInfo = {
  container: Container;
  /** In bytes. */
  size: number;
  /** In seconds. Absent where the header has none, or one that cannot be true. */
  duration?: number;
  /** The time of the first packet, in seconds. */
  start: number;
  /** How much too late ffmpeg believes the start to be, which would make it cut off the opening. */
  startError?: number;
  /** An MP4 whose index comes before its media data. */
  indexFirst?: boolean;
  /** Some track starts too late for an ordinary probe. */
  needsDeepProbe?: boolean;
  /** Up to this many seconds, a jump in a track's times is a pause, and not a new clock. */
  longestPause?: number;
  opening?: DemuxerOptions;
  /** Known once a job has read the packets. A library does not store them. */
  peaks?: Peaks;
  /** What the header holds that ffmpeg cannot carry into a new file, in words. */
  beyondFfmpeg?: string[];
  title?: string;
  comment?: string;
  keywords?: string;
  /** When it was recorded or made, as ISO 8601 in UTC. */
  date?: string;
  /** The other descriptive tags, such as a recording's place and camera. */
  tags?: Tags;
  chapters: number;
  /** On the file's own clock. A library does not store it. */
  chapterList?: Chapter[];
  /** Absent where there is only one, and it has no name. */
  programmes?: Programme[];
  streams: Stream[];
};

export const NO_FLAGS: TrackFlags = {
  default: false,
  forced: false,
  hearingImpaired: false,
  visualImpaired: false,
  commentary: false,
  original: false,
  dub: false,
};

/** ffmpeg's name for each flag. */
export const DISPOSITIONS = {
  default: "default",
  forced: "forced",
  hearingImpaired: "hearing_impaired",
  visualImpaired: "visual_impaired",
  commentary: "comment",
  original: "original",
  dub: "dub",
};

export const FLAG_NAMES = Object.keys(DISPOSITIONS) as (keyof TrackFlags)[];

export function streamsOfType<Type extends Stream["type"]>(
  streams: readonly Stream[],
  type: Type,
): Extract<Stream, { type: Type }>[] {
  return streams.filter((stream): stream is Extract<Stream, { type: Type }> => stream.type === type);
}

/** A pixel within 1% of square is a rounding leftover of a resize, not an anamorphic picture. */
export const isAnamorphic = (video: Pick<VideoStream, "pixelAspect">): boolean =>
  Math.abs(video.pixelAspect - 1) > 0.01;

export const isHdr = (video: VideoStream): boolean => video.transfer !== "sdr" || needsDolbyVision(video);

/** Profile 5 has its own colour space: without a Dolby Vision decoder it shows green and purple. */
export const needsDolbyVision = (video: Pick<VideoStream, "dolbyVision">): boolean =>
  video.dolbyVision?.compatibility === 0;

/**
 * ffmpeg can work out the times of the older codecs' B-frames. It gives these theirs in the order of storage.
 * https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/demux.c#L934
 */
export function lacksDisplayTimes({ container }: MediaInfo, video: VideoStream): boolean {
  return container === "avi" && video.reordersFrames && ["h264", "hevc"].includes(video.codec);
}

/** A picture that no file holds, to try on a device or an encoder: plain 1080p H.264, but for `fields`. */
export const sampleVideo = (fields: Partial<VideoStream>): VideoStream => ({
  type: "video",
  index: 0,
  codec: "h264",
  flags: NO_FLAGS,
  width: 1920,
  height: 1080,
  pixelAspect: 1,
  rotation: 0,
  frameRate: 24,
  variableFrameRate: false,
  interlaced: false,
  bitDepth: 8,
  chroma: "4:2:0",
  fullRange: false,
  reordersFrames: true,
  transfer: "sdr",
  hdr10Plus: false,
  ...fields,
});

export const inMainShape = (video: VideoStream): VideoStream =>
  video.mainShape ? { ...video, ...video.mainShape } : video;
