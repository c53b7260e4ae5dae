import { dumpArgs, isReattached, type StandIn } from "../ffmpeg/convert-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { execute, QUIET } from "../ffmpeg/runner.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import type { Stream } from "../media/media-info.ts";
import { embedded, type Warning } from "../plan/plan.ts";
import { type Cue, withoutOverlaps } from "../subtitles/cue.ts";
import { type SubtitleFormat, writeSubtitles } from "../subtitles/write.ts";
import { type Packet, packetReader, type Tally, tallyArgs, tallyOfCues } from "../verify/tally.ts";
import type { Task } from "./task.ts";
import { cuesInDump, dumpPath, isRewrittenText } from "./texts.ts";

/** Work files that the result's streams are made from in place of the source's, by the stream that each becomes. */
export type StandIns = { files: Map<Stream, StandIn>; tallies: Map<Stream, Tally>; warnings: Warning[] };

/** Only MP4's text needs ffmpeg's encoder, and WebVTT is the one format in which ffmpeg takes a `<` for a letter. */
const FORMATS: Record<string, SubtitleFormat> = { subrip: "srt", ass: "ass", webvtt: "vtt", mov_text: "vtt" };

export async function makeStandIns(task: Task): Promise<StandIns> {
  const standIns: StandIns = { files: new Map(), tallies: new Map(), warnings: [] };
  const streams = embedded(task.plan.streams);
  for (const { source, output } of streams.filter((stream) => isReattached(task.plan, stream))) {
    await dump(task, [source], ["-frames:v", "1"]);
    standIns.files.set(output, { path: dumpPath(task, source), demuxer: "data" });
  }

  const addText = async (output: Stream, read: readonly Cue[]): Promise<void> => {
    // MP4 shows one cue at a time, and ffmpeg would cut each short when the next starts.
    const cues = output.codec === "mov_text" ? withoutOverlaps(read) : read;
    const format = FORMATS[output.codec] ?? "srt";
    const path = task.workPath(`stand-in-${standIns.files.size}.text`);
    await task.files.write(path, new TextEncoder().encode(writeSubtitles(cues, format)));
    standIns.files.set(output, { path, demuxer: format === "vtt" ? "webvtt" : format });
    standIns.tallies.set(output, tallyOfCues(cues));
  };
  for (const { source, output } of streams.filter(({ action }) => action === "ocr")) {
    await addText(output, task.recognised?.get(source.index) ?? []);
  }

  const texts = streams.filter(isRewrittenText);
  const packets: Packet[] = [];
  if (texts.length > 0) {
    await dump(
      task,
      texts.map(({ source }) => source),
      [],
      (packet) => packets.push(packet),
    );
  }
  for (const { source, output } of texts) {
    const { cues, warnings } = await cuesInDump(task, source, packets);
    standIns.warnings.push(...warnings);
    await addText(output, cues);
  }
  return standIns;
}

async function dump(
  task: Task,
  streams: Stream[],
  limit: string[],
  onPacket?: (packet: Packet) => void,
): Promise<void> {
  const args = [
    ...[...QUIET, "-y", ...sourceArgs(task.plan.source, task.input), ...(onPacket ? tallyArgs(streams) : [])],
    ...streams.flatMap((stream) => [...limit, ...dumpArgs(`0:${stream.index}`, dumpPath(task, stream))]),
  ];
  const onOutput = packetReader(streams, (packet) => onPacket?.(packet));
  assertSucceeded(await execute(task.ffmpeg, "ffmpeg", args, { onOutput, signal: task.signal }));
}
