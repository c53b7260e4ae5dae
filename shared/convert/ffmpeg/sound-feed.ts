import { chunk, difference, groupBy } from "es-toolkit";
import { type AudioStream, streamsOfType } from "../../media/info/media-info.ts";
import { embedded, type Plan } from "../../plan/planner/plan.ts";
import { countedStreams, longestPause, type StreamStats } from "../verify/packet-stats.ts";
import { forStream, soundEncoderOptions } from "./encoder-args.ts";
import { BUFFERED, pipeInputArgs, QUIET, UNTHREADED } from "./runner.ts";
import { soundFilters, soundFormatFilter } from "./sound-filters.ts";

// When the picture is copied, sound is nearly all the work, and ffmpeg before 7 does it on the one core that also
// copies. A chain of piped processes (decoders, encoders, the muxer) does it at once, with the same result. The pipes
// hold little, so those that read the film stay within seconds of each other, and it comes off the disk once.

export type SoundJob = { source: AudioStream; output: AudioStream };

/** The pipe's format holds no time before zero, where an encoder's first packet lies. */
const LEAD_SECONDS = 10;
/** Each packet costs a process far more than its samples do. */
const LONG_PACKETS = "asetnsamples=4096:p=0";
const PIPE_OUT = [
  ["-output_ts_offset", `${LEAD_SECONDS}`, "-map_metadata", "-1", "-map_chapters", "-1"],
  [...BUFFERED, "-f", "nut", "-write_index", "0", "pipe:1"],
].flat();

/** The muxer's input for the encoded sound. */
export function feedInput(plan: Plan): string[] {
  const jobs = soundJobs(plan);
  return pipedInput(jobs, jobs);
}

/** Puts the sound back on its original clock. */
function pipedInput(piped: readonly SoundJob[], encoded: readonly SoundJob[]): string[] {
  // The pipe's format has one tag for AC-3 and E-AC-3, so each stream's codec is stated.
  const codecs = piped.flatMap((job, at) => (encoded.includes(job) ? [`-c:${at}`, job.output.codec] : []));
  return ["-seek_timestamp", "1", "-itsoffset", `-${LEAD_SECONDS}`, ...codecs, ...pipeInputArgs("nut")];
}

/** The pipe carries no durations either, and MP4 would hide a last Dolby packet that has none. */
export function fedOptions({ codec }: AudioStream): string[] {
  return ["-c", "copy", ...(codec.endsWith("ac3") ? ["-bsf", "setts=duration=1536/SR/TB"] : [])];
}

/** Below this, starting two more processes costs more than they save. */
const SHORTEST_WORTHWHILE_SECONDS = 90;

export function soundJobs(plan: Plan): SoundJob[] {
  return embedded(plan.streams).flatMap(({ source, output, action }) =>
    source.type === "audio" && output.type === "audio" && action === "convert" ? [{ source, output }] : [],
  );
}

export function suitsSoundFeed(plan: Plan): boolean {
  const { container, duration = 0 } = plan.source;
  const jobs = soundJobs(plan);
  // Each process would mend a transport stream's clock jumps in its own way, and Opus would lose its pre-skip.
  const steady =
    ["mkv", "webm", "mp4", "mov"].includes(container) &&
    jobs.every(({ source, output }) => output.codec !== "opus" && !source.changesFormat);
  return plan.action === "audio" && jobs.length > 0 && steady && duration >= SHORTEST_WORTHWHILE_SECONDS;
}

/** ffmpeg's `max_interleave_delta`: a muxer that has waited so long for one stream writes the others without it. */
const LONGEST_WAIT_SECONDS = 10;

/** To get past a pause in one track, the muxer reads one input far ahead of the other, and stores sound far from its picture. */
export function upsetsInterleaving(plan: Plan, source: StreamStats): boolean {
  const tracks = streamsOfType(countedStreams(plan), "audio").flatMap(({ index }) => source.get(index) ?? []);
  const end = Math.max(...tracks.map((track) => track.end));
  return tracks.some((track) => longestPause(track, end) > LONGEST_WAIT_SECONDS);
}

/** The jobs that one process takes up. It passes on, as they are, those that earlier ones have begun. */
type Stage = { decodes: SoundJob[]; encodes: SoundJob[] };

/**
 * The commands that feed the muxer, each piped into the next. Stream N of the feed is the Nth of `soundJobs`.
 * `alsoWrites` is one more output of the source.
 */
export function soundFeeders(
  plan: Plan,
  sourceArgs: readonly string[],
  cores: number,
  alsoWrites: readonly string[] = [],
): string[][] {
  const jobs = soundJobs(plan);
  const stages = stagesOf(jobs, cores);
  return stages.map(({ decodes, encodes }, position) => {
    const earlier = stages.slice(0, position);
    const piped = jobs.filter((job) => earlier.some((stage) => stage.decodes.includes(job)));
    const encoded = earlier.flatMap((stage) => stage.encodes);
    const inputs = [
      ...(piped.length > 0 ? [pipedInput(piped, encoded)] : []),
      ...(decodes.length > 0 ? [[...UNTHREADED, ...sourceArgs]] : []),
    ];
    const streams = jobs
      .filter((job) => piped.includes(job) || decodes.includes(job))
      .flatMap((job, at) => {
        const from = piped.includes(job) ? `0:${piped.indexOf(job)}` : `${inputs.length - 1}:${job.source.index}`;
        return ["-map", from, ...forStream(at, stageOptions(job, decodes.includes(job), encodes.includes(job)))];
      });
    return [...QUIET, ...inputs.flat(), ...(position === 0 ? alsoWrites : []), ...streams, ...PIPE_OUT];
  });
}

/**
 * Each pair of cores gets its share of the source's tracks. Where a track is made in two ways, its decoder also encodes
 * the surround sound, which would cost most to pipe, unless there is a core to spare.
 */
function stagesOf(jobs: readonly SoundJob[], cores: number): Stage[] {
  const tracks = Object.values(groupBy(jobs, ({ source }) => source.index));
  const shares = chunk(tracks, Math.ceil(tracks.length / Math.max(Math.floor(cores / 2), 1)));
  return shares.flatMap((share) => {
    const all = share.flat();
    const surround = share.flatMap((made) => (made.length > 1 ? made.filter(({ output }) => output.channels > 2) : []));
    const groups = [surround, difference(all, surround)];
    const [withDecoder = [], ...apart] = cores >= 3 * shares.length ? [[], ...groups] : groups;
    return [
      { decodes: all, encodes: withDecoder },
      ...apart.filter(({ length }) => length > 0).map((encodes) => ({ decodes: [], encodes })),
    ];
  });
}

function stageOptions({ source, output }: SoundJob, decodes: boolean, encodes: boolean): string[] {
  if (!decodes && !encodes) return ["-c", "copy"];
  const filters = decodes ? soundFilters(source, output) : [soundFormatFilter(output)];
  return encodes
    ? [...soundEncoderOptions(output), "-filter", filters.join(",")]
    : ["-c", "pcm_f32le", "-filter", [...filters, LONG_PACKETS].join(",")];
}
