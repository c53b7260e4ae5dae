import { isReattached, sourceArgs } from "../ffmpeg/convert-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { execute, fileUrl, QUIET } from "../ffmpeg/runner.ts";
import { parseLanguage } from "../languages/language.ts";
import type { Stream } from "../media/media-info.ts";
import { embedded, type Warning } from "../plan/plan.ts";
import { type Cue, writeSrt } from "../subtitles/srt.ts";
import { normalizeLines } from "../text/unicode.ts";
import { type Packet, packetReader, tallyArgs } from "../verify/tally.ts";
import type { Task } from "./task.ts";

/** Work files that take the place of source streams which ffmpeg cannot carry over by itself. */
export type StandIns = { paths: Map<number, string>; warnings: Warning[] };

const PLAIN_TEXT = ["subrip", "webvtt", "text", "matroska_webvtt"];

/** With `checkText`, every text track that will be decoded is read first, which costs a pass over the film. */
export async function makeStandIns(task: Task, checkText: boolean): Promise<StandIns> {
  const standIns: StandIns = { paths: new Map(), warnings: [] };
  for (const { source } of embedded(task.plan.streams).filter((stream) => isReattached(task.plan, stream))) {
    await dump(task, [source], ["-frames:v", "1"]);
    standIns.paths.set(source.index, dumpPath(task, source));
  }
  const texts = task.plan.streams
    .filter(({ action }) => action === "convert" || action === "extract")
    .map(({ source }) => source)
    .filter(({ codec }) => codec === "matroska_webvtt" || (checkText && PLAIN_TEXT.includes(codec)));
  if (texts.length === 0) return standIns;

  const packets: Packet[] = [];
  await dump(task, texts, [], (packet) => packets.push(packet));
  for (const track of texts) {
    await rewriteAsSrt(
      task,
      track,
      packets.filter(({ stream }) => stream === track.index),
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

/** ffmpeg skips cues that are not UTF-8, and cannot decode the WebVTT that mkvmerge writes at all. */
async function rewriteAsSrt(task: Task, track: Stream, packets: Packet[], standIns: StandIns): Promise<void> {
  const { decodeCodePage, detectEncoding } = await import("../text/code-pages.ts");
  const bytes = await task.files.read(dumpPath(task, track), (source) => source.read(0, source.size));
  const encoding = detectEncoding(bytes, parseLanguage(track.language)?.code);
  if (!encoding && track.codec !== "matroska_webvtt") return;

  let offset = 0;
  const cues = packets.map(({ time, duration, size }): Cue => {
    offset += size;
    const text = normalizeLines(decodeCodePage(bytes.subarray(offset - size, offset), encoding ?? "utf-8"));
    return { start: time, end: time + duration, text: track.codec.endsWith("webvtt") ? withoutVttMarkup(text) : text };
  });
  const path = task.workPath(`stream-${track.index}.text`);
  await task.files.write(
    path,
    new TextEncoder().encode(writeSrt(cues.length > 0 ? cues : [{ start: 0, end: 0, text: "" }])),
  );
  standIns.paths.set(track.index, path);
  if (encoding) {
    const message = `Subtitle stream ${track.index} was not UTF-8, and was read as ${encoding}`;
    standIns.warnings.push({ code: "subtitle-recoded", stream: track.index, message });
  }
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", nbsp: "\u00a0", lrm: "\u200e", rlm: "\u200f" };

function withoutVttMarkup(text: string): string {
  return text
    .replace(/<(?!\/?[biu]>)[^>]*>/g, "")
    .replace(/&(amp|lt|gt|nbsp|lrm|rlm);/g, (_, name: string) => ENTITIES[name] ?? "");
}
