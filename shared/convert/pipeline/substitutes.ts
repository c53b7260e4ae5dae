import { mp4TextTrack } from "../../media/containers/mp4-text-track.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { type Cue, withoutOverlaps } from "../../media/subtitles/cue.ts";
import { mp4TextSample } from "../../media/subtitles/mp4-text.ts";
import { type SubtitleFormat, writeSubtitles } from "../../media/subtitles/write.ts";
import { embedded, type Warning } from "../../plan/planner/plan.ts";
import { dumpArgs, isReattached, type Substitute } from "../ffmpeg/convert-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { execute, QUIET } from "../ffmpeg/runner.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import {
  type PacketInfo,
  type PacketStats,
  packetListArgs,
  packetReader,
  statsOfCues,
} from "../verify/packet-stats.ts";
import type { SourceTask } from "./task.ts";
import { cuesInDump, dumpPath, isRewrittenText } from "./texts.ts";

/** Work files that the result's streams are made from in place of the source's, by the stream that each becomes. */
export type Substitutes = { files: Map<Stream, Substitute>; stats: Map<Stream, PacketStats>; warnings: Warning[] };

const FORMATS: Record<string, SubtitleFormat> = { subrip: "srt", ass: "ass", webvtt: "vtt" };

export async function makeSubstitutes(task: SourceTask): Promise<Substitutes> {
  const substitutes: Substitutes = { files: new Map(), stats: new Map(), warnings: [] };
  const streams = embedded(task.plan.streams);
  for (const { source, output } of streams.filter((stream) => isReattached(task.plan, stream))) {
    substitutes.files.set(output, { path: await dumpCover(task, source), demuxer: "data" });
  }

  const addText = async (output: Stream, cues: readonly Cue[]): Promise<void> => {
    const { stats, ...file } = await writeCues(task, `stand-in-${substitutes.files.size}.text`, output.codec, cues);
    substitutes.files.set(output, file);
    substitutes.stats.set(output, stats);
  };
  for (const { source, output } of streams.filter(({ action }) => action === "ocr")) {
    await addText(output, task.recognised?.get(source.index) ?? []);
  }

  const texts = streams.filter(isRewrittenText);
  const packets: PacketInfo[] = [];
  const sources = texts.map(({ source }) => source);
  if (texts.length > 0) await dump(task, sources, [], (packet) => packets.push(packet));
  for (const { source, output } of texts) {
    const { cues, warnings } = await cuesInDump(task, { source, output }, packets);
    substitutes.warnings.push(...warnings);
    await addText(output, cues);
  }
  return substitutes;
}

/** Gives the work file's path. */
export async function dumpCover(task: SourceTask, cover: Stream): Promise<string> {
  await dump(task, [cover], ["-frames:v", "1"]);
  return dumpPath(task, cover);
}

/** Writes the work file from which ffmpeg copies a track of this codec. */
export async function writeCues(
  { files, workPath }: SourceTask,
  name: string,
  codec: string,
  cues: readonly Cue[],
): Promise<Substitute & { stats: PacketStats }> {
  if (codec === "mov_text") {
    // ffmpeg's encoder would put its escapes for braces and backslashes in the text, and cut each cue short when the
    // next starts, since MP4 shows one at a time.
    const shown = withoutOverlaps(cues).filter(({ end }) => end > 0);
    await files.write(workPath(name), mp4TextTrack(shown.map((cue) => ({ ...cue, bytes: mp4TextSample(cue.text) }))));
    return { path: workPath(name), demuxer: "mov", stats: statsOfCues(shown) };
  }
  const format = FORMATS[codec] ?? "srt";
  await files.write(workPath(name), new TextEncoder().encode(writeSubtitles(cues, format)));
  return { path: workPath(name), demuxer: format === "vtt" ? "webvtt" : format, stats: statsOfCues(cues) };
}

async function dump(
  task: SourceTask,
  streams: Stream[],
  limit: string[],
  onPacket?: (packet: PacketInfo) => void,
): Promise<void> {
  const args = [
    [...QUIET, "-y", ...sourceArgs(task.plan.source, task.input), ...(onPacket ? packetListArgs(streams) : [])],
    ...streams.flatMap((stream) => [...limit, ...dumpArgs(`0:${stream.index}`, dumpPath(task, stream))]),
  ].flat();
  const onOutput = packetReader(streams, (packet) => onPacket?.(packet));
  assertSucceeded(await execute(task.ffmpeg, "ffmpeg", args, { onOutput, signal: task.signal }));
}
