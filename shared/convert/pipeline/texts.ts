import { joinBytes } from "../../base/bytes/build.ts";
import { parseLanguage } from "../../base/languages/language.ts";
import { decodeUnicode, normalizeLines } from "../../base/text/unicode.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { cuesOfAssPackets } from "../../media/subtitles/ass.ts";
import { type Cue, tidyCues } from "../../media/subtitles/cue.ts";
import { parseMarkup } from "../../media/subtitles/markup.ts";
import { markupFromMp4Sample, textInMp4Sample } from "../../media/subtitles/mp4-text.ts";
import { markupFromSrt } from "../../media/subtitles/read-srt.ts";
import { markupFromVtt } from "../../media/subtitles/vtt.ts";
import type { Warning, Written } from "../../plan/planner/plan.ts";
import type { PacketInfo } from "../verify/packet-stats.ts";
import { trackOfCaptions } from "./caption-track.ts";
import type { SourceTask } from "./task.ts";

// playfit converts text subtitles itself, from their raw packets. ffmpeg would skip cues that are not UTF-8, delete
// words in angle brackets, print ASS drawings as numbers, and cannot decode the WebVTT that mkvmerge writes.
// https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavcodec/decode.c#L871

const REWRITTEN = ["subrip", "text", "webvtt", "matroska_webvtt", "ass", "mov_text", "eia_608"];

export function isRewrittenText({ source, output, action }: Written): boolean {
  // The cues of a corrected track come with the task, not from the source.
  return action !== "copy" && action !== "ocr" && REWRITTEN.includes(source.codec) && output.codec !== "ass";
}

/** Where ffmpeg writes a stream's packets one after the other. */
export const dumpPath = ({ workPath }: SourceTask, { index }: Stream): string => workPath(`stream-${index}.dump`);

/** `packets` gives the times and sizes that the dump lacks. */
export async function cuesInDump(
  task: SourceTask,
  { source, output }: Pick<Written, "source" | "output">,
  packets: readonly PacketInfo[],
): Promise<{ cues: Cue[]; warnings: Warning[] }> {
  const { decodeCodePage, detectEncoding } = await import("../../base/text/code-pages.ts");
  const bytes = await task.files.read(dumpPath(task, source), (dumped) => dumped.read(0, dumped.size));
  let offset = 0;
  const dumped = packets
    .filter(({ stream }) => stream === source.index)
    .map(({ time, duration, size }) => {
      offset += size;
      return { time, duration, data: bytes.subarray(offset - size, offset) };
    });
  if (source.codec === "eia_608") return trackOfCaptions(task.plan, source, dumped);
  const samples = dumped.map(({ time, duration, data }) => {
    const text = source.codec === "mov_text" ? textInMp4Sample(data) : data;
    // MP4's text may be UTF-16.
    const wide = text[0] === 0xfe && text[1] === 0xff ? decodeUnicode(text) : undefined;
    return {
      start: time,
      end: time + duration,
      data,
      text: wide === undefined ? text : new TextEncoder().encode(wide),
    };
  });
  const guessed = detectEncoding(joinBytes(samples.map(({ text }) => text)), parseLanguage(source.language)?.code);
  // UTF-8 is recognised with certainty, so a named code page only replaces the guess.
  const encoding = guessed && (task.encodings?.get(source.index) ?? guessed);
  // SRT that stays SRT keeps its colours and other tags as they are written.
  const keepsTags = output.codec === "subrip";
  const read = samples.map(({ start, end, data, text }): Cue => {
    const decoded = decodeCodePage(text, encoding ?? "utf-8");
    if (source.codec === "mov_text") return { start, end, text: markupFromMp4Sample(data, decoded, keepsTags) };
    const lines = normalizeLines(decoded);
    if (source.codec.endsWith("webvtt")) return { start, end, text: markupFromVtt(lines) };
    return { start, end, text: keepsTags || source.codec === "ass" ? lines : markupFromSrt(lines) };
  });
  const cues = source.codec === "ass" ? cuesOfAssPackets(read) : read;
  const message = `Subtitle stream ${source.index} was not UTF-8, and was read as ${encoding}`;
  return {
    cues: tidyCues(cues).filter(({ text }) => parseMarkup(text).pieces.length > 0),
    warnings: encoding ? [{ code: "subtitle-recoded", stream: source.index, message }] : [],
  };
}
