import { PlayfitError } from "../../base/errors.ts";
import { inspect, type Structure } from "../../media/containers/inspect.ts";
import { type Probe, type ProbedStream, positive, ratio } from "../../media/info/ffprobe-json.ts";
import { mediaFromProbe, type Probed } from "../../media/info/from-probe.ts";
import type { DemuxerOptions, MediaInfo } from "../../media/info/media-info.ts";
import { OPENING_PACKETS } from "../../media/info/video-from-probe.ts";
import { mainComplaint, truncatedError } from "../ffmpeg/failures.ts";
import { execute, logged } from "../ffmpeg/runner.ts";
import { DEEP_PROBE, openingArgs } from "../ffmpeg/source-args.ts";
import { withIndexedBlocks } from "./probe-cues.ts";
import { findObjects } from "./probe-objects.ts";
import type { Tools } from "./task.ts";

// ffprobe decodes a few frames to learn a stream's format, and nobody looks at them.
const HASTY = ["-skip_loop_filter", "all"];
const PROGRAMMES = ["-show_entries", "program=program_num:program_tags:program_stream=index"];
const HEADER = [...HASTY, ...PROGRAMMES, "-show_format", "-show_streams", "-show_chapters", "-show_program_version"];
// The opening timestamps show the real frame rate.
const OPENING_TIMES = [
  "-read_intervals",
  `%+#${OPENING_PACKETS}`,
  "-show_entries",
  "packet=stream_index,pts_time:packet_side_data=side_data_type",
];
const FIRST_FRAME = [
  ["-read_intervals", "%+#1", ...HASTY, "-show_entries"],
  "frame=stream_index,interlaced_frame,color_transfer:frame_tags=stereo_mode:frame_side_data:stream=index,refs",
].flat();

/** No frame is decoded to learn whether these are interlaced. */
const WHOLE_FRAMES = ["hevc", "vp8", "vp9", "av1", "msmpeg4v2", "msmpeg4v3", "wmv1", "wmv2", "flv1"];

type Prober = Tools & { opening?: DemuxerOptions };

export async function probeMedia(tools: Tools, path: string): Promise<MediaInfo> {
  return mediaFromProbe(await probeFile(tools, path));
}

/** Whether a decoded frame may say more than the header, apart from the number of reference frames. */
function hidesFacts({ codec_name = "", pix_fmt = "", color_transfer, field_order }: ProbedStream): boolean {
  const mayBeHdr =
    color_transfer !== "bt709" && (/1\d[lb]e$/.test(pix_fmt) || /2020|2084|b67/.test(color_transfer ?? ""));
  const mayBeInterlaced = codec_name === "h264" ? !field_order : !WHOLE_FRAMES.includes(codec_name);
  return mayBeHdr || mayBeInterlaced;
}

/**
 * Reads a file's header and first frame, and refuses what is not a whole video file. With `sparing`, the frame is read
 * only where the header leaves a doubt, which halves the work.
 */
export async function probeFile(tools: Prober, path: string, { sparing = false } = {}): Promise<Probed> {
  const { structure, size } = await tools.files.read(path, async (source) => ({
    structure: await inspect(source),
    size: source.size,
  }));
  if (size === 0) {
    throw new PlayfitError("not-video", "The file is empty; wait for its download to finish, or get a new copy.");
  }
  if (structure.playlist) {
    throw new PlayfitError(
      "not-video",
      "It is a playlist or a script that points at other files, not a video; give playfit the video itself.",
    );
  }
  if (structure.truncated) throw truncatedError("it ends before its header says");

  const frameOf = (streams: string): Promise<Probe> =>
    ffprobe(tools, path, ["-select_streams", streams, ...FIRST_FRAME]).catch(() => ({}));
  const [probe, eager] = await Promise.all([
    ffprobe(tools, path, [...HEADER, ...OPENING_TIMES]),
    sparing ? undefined : frameOf("V:0"),
  ]);
  const videos =
    probe.streams?.filter((stream) => stream.codec_type === "video" && !stream.disposition?.attached_pic) ?? [];
  const firstFrame = eager ?? (videos.some(hidesFacts) ? await frameOf("V:0") : {});
  for (const { index } of videos.slice(1)) {
    const { frames = [], streams = [] } = await frameOf(`${index}`);
    firstFrame.frames = [...(firstFrame.frames ?? []), ...frames];
    firstFrame.streams = [...(firstFrame.streams ?? []), ...streams];
  }
  const [{ probe: complete, deep }, laterFrames] = await Promise.all([
    withLateTracks(tools, path, probe),
    sampleBroadcast(tools, path, probe, structure),
  ]);
  const objects = await findObjects(complete, (options) =>
    ffprobe(tools, path, [...(deep ? DEEP_PROBE : []), ...options]),
  );
  return withIndexedBlocks(tools, path, { probe: complete, deep, objects, firstFrame, laterFrames, structure, size });
}

/** Broadcasts declare audio tracks that start late, or never carry a packet. The first need a longer look; the others go. */
async function withLateTracks(tools: Tools, path: string, first: Probe): Promise<{ probe: Probe; deep: boolean }> {
  const unknown = first.streams?.filter((stream) => stream.codec_type === "audio" && !stream.channels) ?? [];
  const empty = new Set<number>();
  for (const { index } of unknown) {
    const { packets = [] } = await ffprobe(tools, path, ["-select_streams", `${index}`, ...OPENING_TIMES]);
    if (packets.length === 0) empty.add(index);
  }
  const deep = unknown.length > empty.size;
  const probe = deep ? await ffprobe(tools, path, [...DEEP_PROBE, ...HEADER, ...OPENING_TIMES]) : first;
  return { probe: { ...probe, streams: probe.streams?.filter(({ index }) => !empty.has(index)) }, deep };
}

/** Key frames and sound from a few places in a recording. A Blu-ray's streams never change their format. */
async function sampleBroadcast(tools: Tools, path: string, { format }: Probe, { flavour }: Structure): Promise<Probe> {
  const duration = positive(format?.duration) ?? 0;
  if (!/^mpeg(ts)?$/.test(format?.format_name ?? "") || flavour === "m2ts" || duration < 8) return {};
  const intervals = [0.25, 0.5, 0.75].map(
    (share) => `${((ratio(format?.start_time) ?? 0) + duration * share).toFixed(2)}%+1.5`,
  );
  const entries =
    "frame=stream_index,width,height,sample_aspect_ratio,channels,channel_layout:frame_side_data=side_data_type:stream=index";
  const keyFrames = ["-skip_frame", "nokey", ...HASTY, "-read_intervals", intervals.join()];
  return ffprobe(tools, path, [...keyFrames, "-show_entries", entries]).catch(() => ({}));
}

async function ffprobe({ ffmpeg, signal, opening }: Prober, path: string, options: string[]): Promise<Probe> {
  const args = ["-v", "error", "-of", "json=compact=1", ...options, ...openingArgs(path, opening)];
  let outcome = await execute(ffmpeg, "ffprobe", args, { signal });
  // Ctrl+C, or the stop of a service, reaches ffprobe too, and says nothing of the file.
  if (logged(outcome, /stopped by SIG(INT|TERM|HUP|QUIT)/))
    outcome = await execute(ffmpeg, "ffprobe", args, { signal });
  const probe = outcome.ok ? parsed(outcome.output) : undefined;
  if (probe && (probe.streams || probe.packets)) return probe;
  const evidence = logged(outcome, /not on whitelist|Invalid data found/) ? undefined : mainComplaint(outcome);
  throw unknownFormat("a video file that ffmpeg", evidence);
}

export function unknownFormat(expected: string, evidence?: string): PlayfitError {
  const message = `It is not ${expected} can read${evidence ? ` (${evidence})` : ""}; check that it plays, or get a new copy.`;
  return new PlayfitError("not-video", message, { data: { kind: "unknown-format", evidence } });
}

function parsed(json: string): Probe | undefined {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
