import {
  type DemuxerOptions,
  lacksDisplayTimes,
  type MediaInfo,
  type Stream,
  streamsOfType,
} from "../../media/info/media-info.ts";
import type { Plan } from "../../plan/planner/plan.ts";
import { countedStreams } from "../verify/packet-stats.ts";
import { fileUrl, inputArgs } from "./runner.ts";
import { soundJobs } from "./sound-feed.ts";

/** These store no presentation times, or leave some out. */
const WITHOUT_TIMES = ["avi", "mpg", "ts", "m2ts", "other"];

/** Enough to meet a track that starts minutes into a broadcast. */
export const DEEP_PROBE = ["-analyzeduration", "600M", "-probesize", "500M"];

/** Opens a file in the way that its probe showed it needs, with its times later by `delay` seconds. */
export function sourceArgs(media: MediaInfo, path: string, delay = 0): string[] {
  const guesses = WITHOUT_TIMES.includes(media.container) ? ["-fflags", "+genpts"] : [];
  return [...guesses, ...asProbedArgs(media, path, delay)];
}

/** Opens a file to be converted. Where guessed times would be out of order, the picture's decoder knows better. */
export function convertedSourceArgs(media: MediaInfo, path: string): string[] {
  const misleads = streamsOfType(media.streams, "video").some((video) => lacksDisplayTimes(media, video));
  // An XSUB cue holds its own times, and ffmpeg would add its packet's to them.
  const untimed = media.streams.flatMap(({ codec, index }) => (codec === "xsub" ? [`-itsscale:${index}`, "0"] : []));
  return [...untimed, ...(misleads ? asProbedArgs(media, path, 0) : sourceArgs(media, path))];
}

/** ffmpeg takes a jump in these files' times for a new clock, and closes it. */
export const hasMendedClock = ({ container }: MediaInfo): boolean => ["ts", "m2ts", "mpg", "other"].includes(container);

/**
 * ffmpeg sets such a clock, and mends its jumps, by the streams that are in use and by whether their sound is decoded.
 * An empty output that uses them as before gives the clock that it had then.
 */
export function sameClockArgs(
  media: MediaInfo,
  input: number,
  used: readonly Stream[],
  decoded: readonly Stream[] = [],
): string[] {
  if (!hasMendedClock(media)) return [];
  const streams = used.flatMap((stream, at) => [
    "-map",
    `${input}:${stream.index}`,
    `-c:${at}`,
    decoded.includes(stream) ? "pcm_s16le" : "copy",
  ]);
  return [...streams, "-t", "0", "-f", "null", "-"];
}

/** The source's clock as the conversion had it. */
export function convertedClockArgs(plan: Plan, { decodesSound = true } = {}): string[] {
  const decoded = decodesSound ? soundJobs(plan).map(({ source }) => source) : [];
  return sameClockArgs(plan.source, 0, countedStreams(plan), decoded);
}

/**
 * From version 7, ffmpeg stops heeding a stream's jumps once its outputs have ended. This output of the source's streams
 * does not end. It would make an older ffmpeg lose sound at a change of channels.
 * https://github.com/FFmpeg/FFmpeg/blob/n7.1/fftools/ffmpeg_demux.c
 */
export function sameJumpsArgs(streams: readonly Stream[]): string[] {
  const played = streams.filter(({ type }) => type !== "subtitle");
  if (played.length === 0) return [];
  return [...played.flatMap(({ index }) => ["-map", `0:${index}`]), "-c", "copy", "-f", "null", "-"];
}

function asProbedArgs(
  { startError = 0, needsDeepProbe, longestPause, opening }: MediaInfo,
  path: string,
  delay: number,
): string[] {
  return [
    ...(startError + delay === 0 ? [] : ["-itsoffset", (startError + delay).toFixed(6)]),
    ...(longestPause ? ["-dts_delta_threshold", longestPause.toFixed(0)] : []),
    ...(needsDeepProbe ? DEEP_PROBE : []),
    ...openingArgs(path, opening),
  ];
}

export function openingArgs(path: string, opening?: DemuxerOptions): string[] {
  const companion = opening?.companion;
  return [...(companion ? ["-sub_name", fileUrl(companion)] : []), ...inputArgs(path, opening?.formats)];
}
