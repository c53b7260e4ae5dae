import type { AudioStream } from "../../media/info/media-info.ts";
import { embedded, type Plan } from "../../plan/planner/plan.ts";
import { forStream, soundEncoderOptions } from "./encoder-args.ts";
import { BUFFERED, pipeInputArgs, QUIET } from "./runner.ts";
import { soundFilters, soundFormatFilter } from "./sound-filters.ts";

// When the picture is copied, sound is nearly all the work, and ffmpeg before 7 does it on the one core that also
// copies. Three processes in a pipe (decode, encode, mux) do the same work at once, with the same result.

export type SoundJob = { source: AudioStream; output: AudioStream };

/** The pipe's format holds no time before zero, where an encoder's first packet lies. */
const LEAD_SECONDS = 10;
const PIPE_IN = pipeInputArgs("nut");
const PIPE_OUT = [
  ["-map_metadata", "-1", "-map_chapters", "-1"],
  [...BUFFERED, "-f", "nut", "-write_index", "0", "pipe:1"],
].flat();

/** The muxer's input for the encoded sound, on its original clock. */
export function feedInput(plan: Plan): string[] {
  // The pipe's format has one tag for AC-3 and E-AC-3, so each stream's codec is stated.
  const codecs = soundJobs(plan).flatMap(({ output }, at) => [`-c:${at}`, output.codec]);
  return ["-seek_timestamp", "1", "-itsoffset", `-${LEAD_SECONDS}`, ...codecs, ...PIPE_IN];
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
  // Each process would mend a transport stream's clock jumps in its own way, and Opus would lose its pre-skip.
  const steady =
    ["mkv", "webm", "mp4", "mov"].includes(container) &&
    soundJobs(plan).every(({ source, output }) => output.codec !== "opus" && !source.changesFormat);
  return plan.action === "audio" && steady && duration >= SHORTEST_WORTHWHILE_SECONDS;
}

/** The two commands that feed the muxer. Stream N of the feed is the Nth of `soundJobs`. */
export function soundFeeders(plan: Plan, sourceArgs: readonly string[]): string[][] {
  const jobs = soundJobs(plan);
  const decode = jobs.flatMap(({ source, output }, at) => {
    const options = ["-c", "pcm_f32le", "-filter", soundFilters(source, output).join(",")];
    return ["-map", `0:${source.index}`, ...forStream(at, options)];
  });
  const encode = jobs.flatMap(({ output }, at) => {
    const options = [...soundEncoderOptions(output), "-filter", soundFormatFilter(output)];
    return ["-map", `0:${at}`, ...forStream(at, options)];
  });
  return [
    [...QUIET, ...sourceArgs, ...decode, ...PIPE_OUT],
    [...QUIET, "-copyts", ...PIPE_IN, ...encode, "-output_ts_offset", `${LEAD_SECONDS}`, ...PIPE_OUT],
  ];
}
