import { omit } from "es-toolkit";
import { only } from "../../../base/only.ts";
import { formatDuration } from "../../../base/text/units.ts";
import {
  inMainShape,
  type MediaInfo,
  needsDolbyVision,
  streamsOfType,
  type VideoStream,
} from "../../../media/info/media-info.ts";
import { type Format, pictureFormat, soundFormat, subtitleFormat } from "../../devices/format.ts";
import type { Play, TranscodeReason } from "../play.ts";
import { isTestClip } from "../test-clips/names.ts";
import type { Case, LimitCode } from "./lesson.ts";

/** A stream that the server would not, or the player could not, play as it is. */
export type Failure = Case & {
  /** The limits that the server named. With none, it only showed that something is wrong with the stream. */
  codes: LimitCode[];
  /** The server gave the reasons itself. Otherwise they only follow from what it did. */
  isTold: boolean;
};

export type Evidence = { played: Case[]; failed: Failure[] };

/** A player that cannot cope is given up on within a minute or two. */
const CONVINCING_SECONDS = 300;
const CONVINCING_CLIP_SECONDS = 10;

const CODES: Partial<Record<string, LimitCode>> = {
  ContainerNotSupported: "container",
  VideoCodecNotSupported: "video-codec",
  VideoProfileNotSupported: "video-profile",
  VideoRangeTypeNotSupported: "video-hdr",
  VideoCodecTagNotSupported: "video-tag",
  VideoLevelNotSupported: "video-level",
  VideoResolutionNotSupported: "video-resolution",
  VideoBitDepthNotSupported: "video-bit-depth",
  VideoFramerateNotSupported: "video-frame-rate",
  VideoRotationNotSupported: "video-rotation",
  RefFramesNotSupported: "video-ref-frames",
  AnamorphicVideoNotSupported: "video-anamorphic",
  InterlacedVideoNotSupported: "video-interlaced",
  VideoBitrateNotSupported: "video-bitrate",
  AudioCodecNotSupported: "audio-codec",
  AudioChannelsNotSupported: "audio-channels",
  AudioProfileNotSupported: "audio-profile",
  AudioSampleRateNotSupported: "audio-sample-rate",
  AudioBitrateNotSupported: "audio-bitrate",
  SubtitleCodecNotSupported: "subtitle-codec",
} satisfies Partial<Record<TranscodeReason, LimitCode>>;

type Streams = { video?: VideoStream; picture?: Format; sound?: Format; subtitle?: Format };

/** Those that were seen and heard, where there is no doubt which. */
function streamsOf(play: Play, { streams, container }: MediaInfo): Streams {
  const video = only(streamsOfType(streams, "video"));
  const audio = only(streamsOfType(streams, "audio").filter(({ index }) => index === (play.audioStream ?? index)));
  const subtitle = streamsOfType(streams, "subtitle").find(({ index }) => index === play.subtitleStream);
  return {
    video,
    picture: video && pictureFormat(inMainShape(video), container),
    sound: audio && soundFormat(audio, container),
    subtitle: subtitle && subtitleFormat(subtitle.codec, container),
  };
}

/** What one play shows of its player. `media` is the file as it was then. */
export function evidenceOf(play: Play, media: MediaInfo): Evidence {
  if (media.container === "other" || play.rateLimited || play.reasons.includes("ContainerBitrateExceedsLimit")) {
    return { played: [], failed: [] };
  }
  const streams = streamsOf(play, media);
  const isClip = isTestClip(play);
  const seen = { play: play.id, at: play.at, path: play.path, isClip };
  const enough = isClip
    ? CONVINCING_CLIP_SECONDS
    : Math.min(CONVINCING_SECONDS, Math.max((media.duration ?? Infinity) * 0.8, 60));
  const seconds = play.seconds ?? 0;
  const how = play.method === "direct" ? "Played directly" : "The picture was copied, and played";
  const played = seconds >= enough ? playedFormats(play, streams) : [];
  const why = play.reasonsInferred || play.reasons.length === 0 ? "no reason given" : play.reasons.join(", ");
  const outcome = `${play.method === "remux" ? "Remuxed" : "Transcoded"} (${why})`;
  return {
    played: played.map((format) => ({ ...seen, format, outcome: `${how} for ${formatDuration(seconds)}` })),
    failed:
      play.method === "direct" ? [] : failuresOf(play, streams).map((failure) => ({ ...seen, ...failure, outcome })),
  };
}

function playedFormats(play: Play, { video, picture, sound, subtitle }: Streams): Format[] {
  if (play.method === "direct")
    return [picture, sound, play.subtitle === "copy" ? subtitle : undefined].filter((each) => each !== undefined);
  if (!video || !picture || play.video !== "copy") return [];
  // The server names every reason against playing the file directly, so what it does not name was in order.
  const blamesSoundAlone = play.reasons.length > 0 && play.reasons.every((reason) => reason.includes("Audio"));
  if (blamesSoundAlone && !play.reasonsInferred) return [picture];
  // It may have changed the container, the tag and the Dolby Vision layer.
  return needsDolbyVision(video) ? [] : [omit(picture, ["container", "tag", "dolbyVision", "dualHdr"])];
}

type Blame = Pick<Failure, "format" | "codes" | "isTold">;

function failuresOf(play: Play, { picture, sound, subtitle }: Streams): Blame[] {
  const suspect = (format: Format | undefined, ...codes: LimitCode[]): Blame[] =>
    format ? [{ format, codes, isTold: false }] : [];
  // Away from home, the line is as likely a cause as the player.
  const isLocal = play.remote === false;
  if (play.reasonsInferred || play.reasons.length === 0) {
    if (!isLocal) return [];
    // A burnt-in subtitle takes the picture along, and a new picture the sound.
    if (play.subtitle === "burn") return suspect(subtitle, "subtitle-codec");
    if (play.video === "convert") return suspect(picture);
    if (play.audio === "convert") return suspect(sound);
    return play.reasons.includes("ContainerNotSupported") ? suspect(picture, "container") : [];
  }
  if (play.reasons.includes("DirectPlayError")) {
    // The player gave up, and only of a test clip is it known on what.
    const rest = isTestClip(play) ? [...suspect(picture, "container"), ...suspect(sound), ...suspect(subtitle)] : [];
    return [...suspect(picture), ...rest];
  }

  const codes = play.reasons
    .flatMap((reason) => CODES[reason] ?? [])
    .filter((code) => isLocal || !/bitrate|resolution/.test(code));
  const told = (format: Format | undefined, kind: string): Blame[] => {
    const own = codes
      .filter((code) => code.startsWith(kind))
      .map((code) => (code === "video-hdr" && format?.dolbyVision ? "dolby-vision" : code));
    return format && own.length > 0 ? [{ format, codes: own, isTold: true }] : [];
  };
  return [
    ...told(picture, "container"),
    ...told(picture, "video"),
    ...told(sound, "audio"),
    ...told(subtitle, "subtitle"),
  ];
}
