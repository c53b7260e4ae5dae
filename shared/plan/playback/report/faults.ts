import { uniq } from "es-toolkit";
import { BITMAP_SUBTITLES, codecName } from "../../../media/info/codecs.ts";
import {
  type AudioStream,
  type MediaInfo,
  type SubtitleStream,
  streamsOfType,
  type VideoStream,
} from "../../../media/info/media-info.ts";
import { startingSound } from "../../devices/playback.ts";
import { REASON_LABELS } from "../../devices/reason.ts";
import { containerCause } from "../../survey/causes.ts";
import type { Play, TranscodeReason } from "../play.ts";

/** What a viewer got of a file. */
export type Shown = { media: MediaInfo; video?: VideoStream; audio?: AudioStream; subtitle?: SubtitleStream };

export type Part = "container" | "video" | "audio" | "subtitle";

/** One thing that a server held against a file. */
export type Fault = {
  part: Part;
  label: string;
  /** The label where the file is known. */
  named?(shown: Shown): string | undefined;
  /** A fix has to change this. Without it, any new encode of the stream will do. */
  trait?(shown: Shown): unknown;
};

const RATE_CAUSE = "The viewer's quality or line";

const ofVideo = (label: string, trait?: (video: VideoStream) => unknown): Fault => ({
  part: "video",
  label,
  trait: trait && (({ video }) => video && trait(video)),
});

const ofAudio = (label: string, trait?: (audio: AudioStream) => unknown): Fault => ({
  part: "audio",
  label,
  trait: trait && (({ audio }) => audio && trait(audio)),
});

const FAULTS: Record<TranscodeReason, Fault> = {
  ContainerNotSupported: {
    part: "container",
    label: "The container",
    named: ({ media }) => containerCause(media.container),
    trait: ({ media }) => media.container,
  },
  StreamCountExceedsLimit: {
    part: "container",
    label: REASON_LABELS["stream-count"],
    trait: ({ media }) => media.streams.length,
  },
  DirectPlayError: { part: "container", label: "The player failed to play it", trait: ({ media }) => media.container },
  VideoCodecNotSupported: {
    ...ofVideo("The video's format", ({ codec }) => codec),
    named: ({ video }) => video && `${codecName(video.codec)} video`,
  },
  VideoProfileNotSupported: ofVideo(REASON_LABELS["video-profile"], ({ codec, profile }) => [codec, profile]),
  VideoRangeTypeNotSupported: {
    ...ofVideo(REASON_LABELS["video-hdr"], ({ transfer, dolbyVision, hdr10Plus }) => [
      transfer,
      dolbyVision,
      hdr10Plus,
    ]),
    named: ({ video }) => video?.dolbyVision && REASON_LABELS["dolby-vision"],
  },
  VideoCodecTagNotSupported: ofVideo(REASON_LABELS["video-tag"], ({ codec, tag }) => [codec, tag]),
  VideoLevelNotSupported: ofVideo(REASON_LABELS["video-level"], ({ codec, level }) => [codec, level]),
  VideoResolutionNotSupported: ofVideo(REASON_LABELS["video-resolution"], ({ width, height }) => [width, height]),
  VideoBitDepthNotSupported: ofVideo(REASON_LABELS["video-bit-depth"], ({ codec, bitDepth }) => [codec, bitDepth]),
  VideoFramerateNotSupported: ofVideo(REASON_LABELS["video-frame-rate"], ({ frameRate }) => frameRate),
  VideoRotationNotSupported: ofVideo(REASON_LABELS["video-rotation"], ({ rotation }) => rotation),
  RefFramesNotSupported: ofVideo(REASON_LABELS["video-ref-frames"]),
  AnamorphicVideoNotSupported: ofVideo(REASON_LABELS["video-anamorphic"], ({ pixelAspect }) => pixelAspect),
  InterlacedVideoNotSupported: ofVideo(REASON_LABELS["video-interlaced"], ({ interlaced }) => interlaced),
  ContainerBitrateExceedsLimit: ofVideo(REASON_LABELS["total-bitrate"]),
  VideoBitrateNotSupported: ofVideo(REASON_LABELS["video-bitrate"]),
  UnknownVideoStreamInfo: ofVideo("Video that the server could not judge"),
  AudioCodecNotSupported: {
    ...ofAudio("The sound's format", ({ codec }) => codec),
    named: ({ audio }) => audio && `${codecName(audio.codec)} sound`,
  },
  AudioChannelsNotSupported: ofAudio("Too many sound channels", ({ channels }) => channels),
  AudioProfileNotSupported: ofAudio(REASON_LABELS["audio-profile"], ({ codec, profile }) => [codec, profile]),
  AudioSampleRateNotSupported: ofAudio(REASON_LABELS["audio-sample-rate"], ({ sampleRate }) => sampleRate),
  AudioBitDepthNotSupported: ofAudio("Audio bit depth"),
  AudioBitrateNotSupported: ofAudio(REASON_LABELS["audio-bitrate"]),
  UnknownAudioStreamInfo: ofAudio("Sound that the server could not judge"),
  // No fix takes in a file that lies beside the film.
  AudioIsExternal: ofAudio("Sound in a separate file", () => true),
  SecondaryAudioNotSupported: {
    part: "audio",
    label: "A later sound track",
    trait: ({ media, audio }) => streamsOfType(media.streams, "audio")[0]?.index === audio?.index,
  },
  SubtitleCodecNotSupported: {
    part: "subtitle",
    label: "Subtitles burned in",
    named: ({ subtitle }) =>
      subtitle &&
      `${BITMAP_SUBTITLES.includes(subtitle.codec) ? "Picture" : codecName(subtitle.codec)} subtitles burned in`,
  },
};

const faultFor = (reason: string): Fault | undefined =>
  Object.hasOwn(FAULTS, reason) ? FAULTS[reason as TranscodeReason] : undefined;

const UNSTATED = { video: ofVideo("Video, for no stated reason"), audio: ofAudio("Sound, for no stated reason") };
const SUBTITLES_CONVERTED: Fault = { part: "subtitle", label: "The subtitles' format" };

/** What was held against the file, but for the viewer's rate. Where the server gave no reason, what it did tells. */
export function faultsOf(play: Play): Fault[] {
  const { method, video, audio, subtitle, rateLimited, reasonsInferred } = play;
  const told = play.reasons.filter((reason) => !(rateLimited && reason.includes("Bitrate")));
  const reasons = subtitle === "burn" ? [...told, "SubtitleCodecNotSupported"] : told;
  const faults = uniq(reasons.flatMap((reason) => faultFor(reason) ?? [])).map((fault) =>
    fault.part === "subtitle" && subtitle === "convert" ? SUBTITLES_CONVERTED : fault,
  );
  if (rateLimited || method === "direct") return faults;
  const isPictureExplained = subtitle === "burn" || faults.some(({ part }) => part === "video");
  if (faults.length > 0)
    return reasonsInferred && video === "convert" && !isPictureExplained ? [UNSTATED.video, ...faults] : faults;
  if (video === "convert") return [UNSTATED.video];
  if (audio === "convert") return [UNSTATED.audio];
  return method === "remux" ? [FAULTS.ContainerNotSupported] : [];
}

/** `media` is the file that played. */
export function shownIn(media: MediaInfo, { audioStream, subtitleStream }: Play): Shown {
  return {
    media,
    video: streamsOfType(media.streams, "video")[0],
    audio: streamsOfType(media.streams, "audio").find(({ index }) => index === audioStream) ?? startingSound({}, media),
    subtitle: streamsOfType(media.streams, "subtitle").find(({ index }) => index === subtitleStream),
  };
}

/** Why a play was not direct, in words that many plays share. */
export function causesOfPlay(play: Play, media?: MediaInfo): string[] {
  if (play.method === "direct") return [];
  const shown = media && shownIn(media, play);
  const causes = faultsOf(play).map(({ label, named }) => (shown && named?.(shown)) ?? label);
  if (play.rateLimited) causes.push(RATE_CAUSE);
  return causes.length > 0 ? uniq(causes) : ["No stated reason"];
}
