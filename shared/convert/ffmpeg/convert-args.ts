import { isMatroska, isMp4Family, isWritable, MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { hasSecondView } from "../../media/containers/picture-marks.ts";
import { isHdr, type MediaInfo, type Stream } from "../../media/info/media-info.ts";
import {
  embedded,
  losesDolbyVision,
  type Plan,
  type SidecarFile,
  sidecarFiles,
  type Written,
} from "../../plan/planner/plan.ts";
import type { RunSettings } from "../../plan/settings/schema.ts";
import { countedStreams, packetListArgs } from "../verify/packet-stats.ts";
import type { Span } from "../verify/span.ts";
import { roomForTies } from "./additions.ts";
import { forStream, pictureJobOf, pictureOptions, soundEncoderOptions } from "./encoder-args.ts";
import { VULKAN_DEVICE } from "./filters.ts";
import { type EncoderStep, hardwareInputArgs, pictureFilters } from "./hardware.ts";
import { fileMetadataArgs, streamMetadataArgs, tagArgs } from "./metadata-args.ts";
import { programmeArgs } from "./programme-args.ts";
import { BUFFERED, fileUrl, inputArgs, QUIET, UNTHREADED } from "./runner.ts";
import { plainEncoder, sidecarArgs } from "./sidecar-args.ts";
import { fedOptions, feedInput, soundJobs } from "./sound-feed.ts";
import { soundFilters } from "./sound-filters.ts";
import { convertedSourceArgs, sourceArgs } from "./source-args.ts";

export type ConvertCommand = {
  plan: Plan;
  input: string;
  output: string;
  /** Where a sidecar is written, and whether as bare packets that playfit will convert itself. */
  sidecar(file: SidecarFile): { path: string; raw: boolean };
  /** Files to read in place of the source, by the stream that each becomes: a cover, or text that playfit wrote. */
  substitutes: ReadonlyMap<Stream, Substitute>;
  step: EncoderStep;
  settings: Pick<RunSettings, "encoderPreset" | "resizeQuality">;
  /** Bytes to keep free for an MP4's index, which saves a second pass over the whole file. */
  indexRoom?: number;
  /** The converted sound arrives on stdin, from `soundFeeders`. */
  soundFed?: boolean;
  carefulSound?: boolean;
  withoutCaptions?: ReadonlySet<number>;
  /** One more output of the source. */
  alsoWrites?: readonly string[];
  /** A file of chapters, to be read in place of the source's. */
  chapters?: string;
  /** The output holds only these tracks, which playfit's own writer puts into the film. */
  newTracks?: readonly Written[];
  /** Bytes to keep free for a Matroska segment's links. */
  tieRoom?: number;
  /** The gaps in each track that changes its channels, by stream index. */
  soundGaps?: ReadonlyMap<number, readonly Span[]>;
};

export type Substitute = { path: string; demuxer: string };

/** An output of a stream's bare packets, one after the other. */
export function dumpArgs(specifier: string, path: string): string[] {
  return ["-map", specifier, "-c", "copy", "-f", "data", fileUrl(path)];
}

/** One command reads the source once, and writes a list of its packets, the sidecars and, last, the film. */
export function convertArgs(command: ConvertCommand): string[] {
  const { plan, input, step, substitutes, newTracks } = command;
  const device = plan.needs.includes("dolby-vision-tone-map") ? VULKAN_DEVICE : hardwareInputArgs(step);
  const inputs = [[...device, ...(command.soundFed ? UNTHREADED : []), ...convertedSourceArgs(plan.source, input)]];
  const addInput = (args: string[]): number => inputs.push(args) - 1;
  const feed = command.soundFed ? addInput(feedInput(plan)) : undefined;
  // ffmpeg reads whichever input owes the earliest packet, so waiting for a far-off cue would pull the picture ahead
  // of fed sound, and the film would be badly interleaved. Subtitles then get a reader of their own.
  // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/fftools/ffmpeg.c#L3488
  const interleaved = newTracks?.map(({ source }) => source) ?? countedStreams(plan);
  const apart = command.soundFed && interleaved.some(({ type }) => type === "subtitle");
  const subtitleInput = apart ? addInput([...UNTHREADED, ...sourceArgs(plan.source, input)]) : 0;
  const inputOf = ({ type }: Stream): number => (type === "subtitle" ? subtitleInput : 0);
  const specifier = ({ source, output }: Written): string => {
    const substitute = substitutes.get(output);
    if (substitute) return `${addInput(substituteInput(substitute))}:0`;
    const fedAt = soundJobs(plan).findIndex((job) => job.output === output);
    return feed !== undefined && fedAt >= 0 ? `${feed}:${fedAt}` : `${inputOf(source)}:${source.index}`;
  };

  const sidecars = sidecarFiles(plan.streams).flatMap((file) => {
    const { path, raw } = command.sidecar(file);
    return raw ? dumpArgs(specifier(file.streams[0]), path) : sidecarArgs(file, plan.source.container, path, specifier);
  });

  const written = newTracks ?? embedded(plan.streams);
  const reattached = written.filter((stream) => isReattached(plan, stream));
  const mapped = written.filter((stream) => !reattached.includes(stream));
  const graphs: string[] = [];
  const streams = mapped.flatMap((stream, index) => {
    const metadata = streamMetadataArgs(stream, index, plan.source.container, plan.result.container);
    const options = forStream(index, codecOptions(command, stream));
    const job = pictureJobOf(stream);
    if (!job) return ["-map", specifier(stream), ...options, ...metadata];
    const cleared = command.withoutCaptions?.has(job.source.index) ? ["sidedata=mode=delete:type=A53_CC"] : [];
    // x264 would write into each frame that the picture is 3D, even where its second view is gone.
    if (hasSecondView(job.source.marks)) cleared.push("sidedata=mode=delete:type=STEREO3D");
    const filters = [...cleared, ...pictureFilters(job, step, command.settings.resizeQuality)].join(",");
    if (!isHdr(job.source) && !job.source.dolbyVision && !job.source.mastering) {
      return ["-map", specifier(stream), `-filter:${index}`, filters, ...options, ...metadata];
    }
    // With one input to the graph, ffmpeg copies the container's Dolby Vision and HDR records onto the new picture.
    // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/fftools/ffmpeg.c#L3211
    const decoy = addInput(["-f", "lavfi", "-i", "nullsrc=s=16x16:d=0.04"]);
    graphs.push(`[0:${job.source.index}]${filters}[picture${index}];[${decoy}:0]nullsink`);
    return ["-map", `[picture${index}]`, ...options, ...metadata];
  });

  const chaptersFrom = command.chapters
    ? addInput(["-f", "ffmetadata", ...inputArgs(command.chapters, "ffmetadata")])
    : 0;
  const wholeFilm = (): string[] =>
    [
      ...reattached.flatMap((stream, at) => attachArgs(stream.output, mapped.length + at, substitutes)),
      ...fileMetadataArgs(plan, chaptersFrom),
      ...roomForTies(command.tieRoom),
      ...programmeArgs(plan.result),
      ...muxerArgs(plan.result, command.indexRoom),
    ].flat();
  return [
    [...QUIET, "-y", "-progress", "pipe:2"],
    ...inputs.flat(),
    ...graphs.flatMap((graph) => ["-filter_complex", graph]),
    // The list does not wait for a far-off cue, so that it tells where in the film an error was met. With feeders it cannot.
    ["-max_interleave_delta", "1", ...(command.soundFed ? BUFFERED : [])],
    packetListArgs(countedStreams(plan), inputOf),
    command.alsoWrites ?? [],
    ...sidecars,
    ...streams,
    written.length > 0
      ? [...(newTracks ? [...ONLY_APPENDING, ...newTracksArgs(plan.result)] : wholeFilm()), fileUrl(command.output)]
      : [],
  ].flat();
}

/** The writer reads the file while it grows, so ffmpeg must not go back to change it. */
const ONLY_APPENDING = ["-live", "1"];

/** A file of new tracks runs this much late, or ffmpeg would move it by its encoders' lead-in, which lies before zero. */
export const NEW_TRACKS_LEAD = 10;

export function newTracksArgs(result: MediaInfo): string[] {
  const bare = ["-map_metadata", "-1", "-map_metadata:s", "-1", "-map_chapters", "-1"];
  return [...bare, "-output_ts_offset", `${NEW_TRACKS_LEAD}`, ...muxerArgs(result)];
}

const substituteInput = ({ demuxer, path }: Substitute): string[] => ["-f", demuxer, ...inputArgs(path, demuxer)];

/** Writes a file of the new tracks whose text playfit has made. It does not read the source. */
export function newTextsArgs(
  { source, result }: Plan,
  texts: readonly Written[],
  substitutes: ConvertCommand["substitutes"],
  output: string,
): string[] {
  return [
    [...QUIET, "-y"],
    ...texts.flatMap((text) => substituteInput(substitutes.get(text.output) as Substitute)),
    ...texts.flatMap((text, at) => [
      "-map",
      `${at}:0`,
      ...streamMetadataArgs(text, at, source.container, result.container),
    ]),
    ["-c", "copy", ...newTracksArgs(result), fileUrl(output)],
  ].flat();
}

/** Mapped into Matroska, a cover would become a real video track. */
export function isReattached(plan: Plan, { source }: Written): boolean {
  return source.type === "attachment" && source.cover && isMatroska(plan.result.container);
}

function attachArgs(cover: Stream, index: number, substitutes: ConvertCommand["substitutes"]): string[] {
  const png = cover.codec === "png";
  const name = (cover.type === "attachment" && cover.fileName) || (png ? "cover.png" : "cover.jpg");
  const tags = { filename: name, mimetype: png ? "image/png" : "image/jpeg", title: cover.title ?? "" };
  return ["-attach", fileUrl(substitutes.get(cover)?.path ?? ""), ...tagArgs(index, tags)];
}

function codecOptions(command: ConvertCommand, stream: Written): string[] {
  const { plan, step, settings, soundFed, carefulSound, soundGaps, substitutes } = command;
  const { source, output, action } = stream;
  if (source.type === "video" && output.type === "video") {
    const job = pictureJobOf(stream);
    const tag = output.tag ? ["-tag", output.tag] : [];
    if (job) return [...pictureOptions(job, step, settings.encoderPreset), ...tag];
    return ["-c", "copy", ...bitstreamFilter(plan, stream), ...tag];
  }
  if (source.type === "audio" && output.type === "audio" && action === "convert") {
    if (soundFed) return fedOptions(output);
    return [
      ...soundEncoderOptions(output, carefulSound),
      "-filter",
      soundFilters(source, output, soundGaps?.get(source.index)).join(","),
    ];
  }
  return source.type === "subtitle" ? subtitleOptions(stream, substitutes.has(output)) : ["-c", "copy"];
}

export function subtitleOptions(stream: Written, substituted: boolean): string[] {
  // At ffmpeg's microsecond time base, a pause of 36 minutes overflows MP4's sample duration and later cues show early.
  // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/fftools/ffmpeg.c#L3099
  const clock = stream.output.codec === "mov_text" ? ["-time_base", "1:1000"] : [];
  return ["-c", subtitleEncoder(stream, substituted), ...clock];
}

function subtitleEncoder(stream: Written, substituted: boolean): string {
  return substituted ? "copy" : plainEncoder(stream);
}

/** The filter that changes a copied picture's packets, if one must. */
export function bitstreamFilter(plan: Plan, stream: Written): string[] {
  const { codec } = stream.source;
  // Units 62 and 63 hold Dolby Vision's metadata and its second layer.
  if (losesDolbyVision(stream) && codec === "hevc") return ["-bsf", "filter_units=remove_types=62|63"];
  return codec === "mpeg4" && plan.source.container === "avi" ? ["-bsf", "mpeg4_unpack_bframes"] : [];
}

export function muxerArgs({ container, streams }: MediaInfo, indexRoom?: number): string[] {
  const muxer = isWritable(container) ? MUXER_SUPPORT[container].muxer : container;
  const format = ["-max_muxing_queue_size", "9999", "-f", muxer];
  // The header is patched afterwards, which would break its checksum.
  if (isMatroska(container)) return ["-write_crc32", "0", ...format];
  if (!isMp4Family(container)) return format;
  // Without this, ffmpeg drops the Dolby Vision record, and before 6.0 refuses FLAC.
  // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/movenc.c#L2331
  const unofficial = streams.some(
    (stream) => stream.codec === "flac" || (stream.type === "video" && stream.dolbyVision),
  );
  // Unasked, ffmpeg writes the colours only where primaries, transfer and matrix are all known.
  const statesColours = streams.some(
    (stream) => stream.type === "video" && (stream.fullRange || stream.colorSpace || stream.transfer !== "sdr"),
  );
  const flags = `${indexRoom ? "" : "+faststart"}${statesColours ? "+write_colr" : ""}`;
  return [
    ...(unofficial ? ["-strict", "experimental"] : []),
    ...(indexRoom ? ["-moov_size", `${indexRoom}`] : []),
    ...(flags ? ["-movflags", flags] : []),
    ["-write_tmcd", "0", ...format],
  ].flat();
}
