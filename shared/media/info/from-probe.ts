import { regionFromTitle } from "../../base/languages/language.ts";
import { type Container, isMatroska, isMp4Family } from "../containers/containers.ts";
import type { Structure } from "../containers/inspect.ts";
import { withEstimatedBitrates } from "./bitrates.ts";
import { chaptersIn } from "./chapters.ts";
import { withClosedCaptions } from "./closed-captions.ts";
import { statedCues } from "./cue-counts.ts";
import { type Probe, type ProbedStream, positive, ratio, tag } from "./ffprobe-json.ts";
import { withLaterFormat } from "./format-changes.ts";
import { withMarks } from "./marks-from-probe.ts";
import { DISPOSITIONS, FLAG_NAMES, type MediaInfo, NO_FLAGS, type Stream, type Track } from "./media-info.ts";
import { type ObjectFinding, profileAndObjects } from "./object-sound.ts";
import { withProgrammes } from "./programmes.ts";
import { dateIn, descriptiveTags } from "./tags.ts";
import { isStockName } from "./track-names.ts";
import { videoFromProbe } from "./video-from-probe.ts";

export type Probed = {
  probe: Probe;
  firstFrame: Probe;
  structure: Structure;
  size: number;
  laterFrames: Probe;
  deep: boolean;
  indexedBlocks?: (number | undefined)[];
  /** By stream index. */
  objects?: Record<number, ObjectFinding | undefined>;
};

/** No picture is stored in fewer bits a second, so a duration that implies less is a broken header. */
const LOWEST_REAL_BITRATE = 200;

/** A Blu-ray keeps the ids from 0x1200 for its subtitles, which ffmpeg takes for data once the tables are lost. */
const isUnnamedSubtitle = ({ id = "", codec_type = "unknown" }: ProbedStream): boolean =>
  /^0x12[01][\da-f]$/.test(id) && ["data", "unknown"].includes(codec_type);

const UNKNOWN_SUBTITLE = { codec_type: "subtitle", codec_name: undefined };

export function mediaFromProbe(probed: Probed): MediaInfo {
  const { probe, structure, size } = probed;
  const container = containerOf(probe, structure);
  const claimed = positive(probe.format?.duration);
  const duration = claimed && (size * 8) / claimed >= LOWEST_REAL_BITRATE ? claimed : undefined;
  const streams = (probe.streams ?? [])
    // An MP4 keeps its chapter titles in a track, which is written anew from the chapters.
    .filter((stream) => !(stream.codec_type === "data" && stream.codec_tag_string === "text"))
    .map((stream) => (container === "m2ts" && isUnnamedSubtitle(stream) ? { ...stream, ...UNKNOWN_SUBTITLE } : stream))
    // A Blu-ray's TrueHD and its AC-3 core share one id, and only the first gets the language.
    .map((stream, _, all) => ({ ...stream, tags: stream.tags ?? all.find(({ id }) => id && id === stream.id)?.tags }))
    .map((stream) =>
      withMarks(
        streamFrom(trackFrom(stream, container, structure, duration && (size * 8) / duration), stream, probed),
        stream,
        probed,
      ),
    )
    .map((stream) => withClosedCaptions(stream, [probed.firstFrame, probed.laterFrames]))
    .map((stream) => withLaterFormat(stream, probed.laterFrames));
  const attachmentBytes = (probe.streams ?? [])
    .filter((stream) => stream.codec_type === "attachment")
    .reduce((sum, stream) => sum + (stream.extradata_size ?? 0), 0);
  const tags = probe.format?.tags;
  const media: MediaInfo = {
    container,
    size,
    duration,
    ...startOf(probe, container),
    indexFirst: structure.indexFirst,
    needsDeepProbe: probed.deep,
    beyondFfmpeg: structure.beyondFfmpeg,
    title: tag(tags, "title"),
    comment: tag(tags, "comment"),
    keywords: tag(tags, "keywords"),
    date: dateIn(tags),
    tags: descriptiveTags(tags),
    chapters: probe.chapters?.length ?? 0,
    chapterList: probe.chapters?.length ? chaptersIn(probe) : undefined,
    streams,
  };
  return withEstimatedBitrates(withProgrammes(media, probe), attachmentBytes);
}

/** In Matroska with few frames a second, ffmpeg takes a later track's start for the file's. */
function startOf({ format, packets = [] }: Probe, container: Container): Pick<MediaInfo, "start" | "startError"> {
  const start = ratio(format?.start_time) ?? 0;
  const first = Math.min(start, ...packets.flatMap((packet) => ratio(packet.pts_time) ?? []));
  return isMatroska(container) && start - first > 0.2 ? { start: first, startError: start - first } : { start };
}

const BY_DEMUXER: Record<string, Container> = {
  matroska: "mkv",
  mpegts: "ts",
  avi: "avi",
  flv: "flv",
  asf: "wmv",
  mpeg: "mpg",
};

function containerOf({ format }: Probe, { flavour }: Structure): Container {
  const demuxer = format?.format_name?.split(",")[0] ?? "";
  if (demuxer === "mov") return tag(format?.tags, "major_brand")?.trim() === "qt" ? "mov" : "mp4";
  return (["matroska", "mpegts"].includes(demuxer) && flavour) || (BY_DEMUXER[demuxer] ?? "other");
}

function trackFrom(stream: ProbedStream, container: Container, structure: Structure, fileBitrate?: number): Track {
  const entry = structure.tracks?.[stream.index];
  const handler = isMp4Family(container) ? tag(stream.tags, "handler_name")?.trim() : undefined;
  const title =
    tag(stream.tags, "title") ?? tag(stream.tags, "name") ?? (handler && !isStockName(handler) ? handler : undefined);
  const code = tag(stream.tags, "language");
  // Only Matroska's newer field has room for a region, and ffprobe does not read it.
  const language = entry?.language?.includes("-") ? entry.language : regionFromTitle(code ?? entry?.language, title);
  const flags = { ...NO_FLAGS };
  for (const flag of FLAG_NAMES) flags[flag] = stream.disposition?.[DISPOSITIONS[flag]] === 1;
  return {
    index: stream.index,
    // ffmpeg knows WebVTT only under WebM's id, not under the one that mkvmerge writes.
    // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/matroska.c#L63
    codec: entry?.codecId === "S_TEXT/WEBVTT" ? "matroska_webvtt" : (stream.codec_name ?? "unknown"),
    language: language === "und" ? undefined : language,
    title,
    flags,
    bitrate: fileBitrate === undefined ? undefined : statedBitrate(stream, fileBitrate),
  };
}

function statedBitrate(stream: ProbedStream, fileBitrate: number): number | undefined {
  // An MPEG header states the decoder's buffer rate, often far above what the picture uses.
  const own = /^mpeg[12]video$/.test(stream.codec_name ?? "") ? undefined : positive(stream.bit_rate);
  const tagged = positive(tag(stream.tags, "bps"));
  // Statistics tags outlive other tools' re-encodes, and then claim more bits than the file has.
  return own ?? (tagged !== undefined && tagged <= fileBitrate * 1.1 ? tagged : undefined);
}

function streamFrom(track: Track, stream: ProbedStream, { probe, indexedBlocks, firstFrame, objects }: Probed): Stream {
  const cover = stream.disposition?.attached_pic === 1;
  if (cover || stream.codec_type === "attachment") {
    const names = { fileName: tag(stream.tags, "filename"), mimeType: tag(stream.tags, "mimetype") };
    return { ...track, type: "attachment", cover, ...names, size: cover ? undefined : stream.extradata_size };
  }
  switch (stream.codec_type) {
    case "video":
      return videoFromProbe(track, stream, probe, firstFrame);
    case "audio":
      return {
        ...track,
        type: "audio",
        ...profileAndObjects(track, stream.profile, objects?.[stream.index]),
        channels: stream.channels ?? 0,
        layout: /^(unknown|\d+ channels)/.test(stream.channel_layout ?? "unknown") ? undefined : stream.channel_layout,
        sampleRate: positive(stream.sample_rate),
        delay: (ratio(stream.start_time) ?? 0) - (ratio(probe.format?.start_time) ?? 0),
      };
    case "subtitle":
      return { ...track, type: "subtitle", cues: statedCues(stream, indexedBlocks?.[stream.index]) };
    default:
      return { ...track, type: "data" };
  }
}
