import { isReattached, sourceArgs } from "../ffmpeg/convert-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { execute, fileUrl, QUIET } from "../ffmpeg/runner.ts";
import { parseLanguage } from "../languages/language.ts";
import type { Stream } from "../media/media-info.ts";
import { embedded, extracted, type Plan, type Warning, type Written } from "../plan/plan.ts";
import { textOfAssPacket } from "../subtitles/ass.ts";
import { type Cue, tidyCues, withoutOverlaps } from "../subtitles/cue.ts";
import { writeSrt } from "../subtitles/srt.ts";
import { markupFromVtt } from "../subtitles/vtt.ts";
import { normalizeLines } from "../text/unicode.ts";
import { type Packet, packetReader, tallyArgs } from "../verify/tally.ts";
import type { Task } from "./task.ts";

/** Work files that take the place of source streams which ffmpeg cannot carry over by itself, by stream index. */
export type StandIns = { paths: Map<number, string>; cues: Map<number, Cue[]>; warnings: Warning[] };

/** ffmpeg cannot decode the WebVTT that mkvmerge writes, and would turn ASS drawings into lines of numbers. */
const ALWAYS_REWRITTEN = ["matroska_webvtt", "ass"];
const MARKUP: Record<string, (text: string) => string> = {
  subrip: (text) => text,
  text: (text) => text,
  webvtt: markupFromVtt,
  matroska_webvtt: markupFromVtt,
  ass: textOfAssPacket,
};

/** The text tracks that change their format or their place. */
export function convertedTexts({ streams }: Plan): Written[] {
  return [...embedded(streams), ...extracted(streams)].filter(
    ({ source, output, action }) => action !== "copy" && source.codec in MARKUP && output.codec !== "ass",
  );
}

/** With `checkText`, every text track that will be converted is read first, which costs a pass over the film. */
export async function makeStandIns(task: Task, checkText: boolean): Promise<StandIns> {
  const standIns: StandIns = { paths: new Map(), cues: new Map(), warnings: [] };
  for (const { source } of embedded(task.plan.streams).filter((stream) => isReattached(task.plan, stream))) {
    await dump(task, [source], ["-frames:v", "1"]);
    standIns.paths.set(source.index, dumpPath(task, source));
  }
  const texts = convertedTexts(task.plan);
  if (texts.length === 0 || (!checkText && !texts.some(({ source }) => ALWAYS_REWRITTEN.includes(source.codec))))
    return standIns;

  const packets: Packet[] = [];
  await dump(
    task,
    texts.map(({ source }) => source),
    [],
    (packet) => packets.push(packet),
  );
  for (const track of texts) {
    await rewriteAsSrt(
      task,
      track,
      packets.filter(({ stream }) => stream === track.source.index),
      standIns,
    );
  }
  return standIns;
}

const dumpPath = ({ workPath }: Task, { index }: Stream): string => workPath(`stream-${index}.dump`);

async function dump(
  task: Task,
  streams: Stream[],
  limit: string[],
  onPacket?: (packet: Packet) => void,
): Promise<void> {
  const args = [
    ...[...QUIET, "-y", ...sourceArgs(task.plan, task.input), ...(onPacket ? tallyArgs(streams) : [])],
    ...streams.flatMap((stream) => [
      "-map",
      `0:${stream.index}`,
      "-c",
      "copy",
      ...limit,
      "-f",
      "data",
      fileUrl(dumpPath(task, stream)),
    ]),
  ];
  const onOutput = packetReader(streams, (packet) => onPacket?.(packet));
  assertSucceeded(await execute(task.ffmpeg, "ffmpeg", args, { onOutput, signal: task.signal }));
}

/** By itself ffmpeg skips cues that are not UTF-8, and in MP4 cuts a cue short when the next one starts. */
async function rewriteAsSrt(
  task: Task,
  { source, output }: Written,
  packets: Packet[],
  standIns: StandIns,
): Promise<void> {
  const { decodeCodePage, detectEncoding } = await import("../text/code-pages.ts");
  const bytes = await task.files.read(dumpPath(task, source), (dumped) => dumped.read(0, dumped.size));
  const encoding = detectEncoding(bytes, parseLanguage(source.language)?.code);
  let offset = 0;
  const read = packets.map(({ time, duration, size }): Cue => {
    offset += size;
    const text = normalizeLines(decodeCodePage(bytes.subarray(offset - size, offset), encoding ?? "utf-8"));
    return { start: time, end: time + duration, text: MARKUP[source.codec]?.(text) ?? text };
  });
  const cues = output.codec === "mov_text" ? withoutOverlaps(tidyCues(read)) : tidyCues(read);
  const path = task.workPath(`stream-${source.index}.text`);
  await task.files.write(path, new TextEncoder().encode(writeSrt(cues)));
  standIns.paths.set(source.index, path);
  standIns.cues.set(source.index, cues);
  if (encoding) {
    const message = `Subtitle stream ${source.index} was not UTF-8, and was read as ${encoding}`;
    standIns.warnings.push({ code: "subtitle-recoded", stream: source.index, message });
  }
}
