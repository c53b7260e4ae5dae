import { parseLanguage } from "../../base/languages/language.ts";
import { normalizeLines } from "../../base/text/unicode.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { textOfAssPacket } from "../../media/subtitles/ass.ts";
import { type Cue, tidyCues } from "../../media/subtitles/cue.ts";
import { parseMarkup } from "../../media/subtitles/markup.ts";
import { markupFromVtt } from "../../media/subtitles/vtt.ts";
import type { Warning, Written } from "../../plan/planner/plan.ts";
import type { PacketInfo } from "../verify/packet-stats.ts";
import { trackOfCaptions } from "./caption-track.ts";
import type { SourceTask } from "./task.ts";

// playfit converts text subtitles itself, from their raw packets. ffmpeg would skip cues that are not UTF-8, delete
// words in angle brackets, print ASS drawings as numbers, and cannot decode the WebVTT that mkvmerge writes.
// https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavcodec/decode.c#L871

const MARKUP: Record<string, (text: string) => string> = {
  subrip: (text) => text,
  text: (text) => text,
  webvtt: markupFromVtt,
  matroska_webvtt: markupFromVtt,
  ass: textOfAssPacket,
};

export function isRewrittenText({ source, output, action }: Written): boolean {
  // The cues of a corrected track come with the task, not from the source.
  return (
    action !== "copy" &&
    action !== "ocr" &&
    (source.codec in MARKUP || source.codec === "eia_608") &&
    output.codec !== "ass"
  );
}

/** Where ffmpeg writes a stream's packets one after the other. */
export const dumpPath = ({ workPath }: SourceTask, { index }: Stream): string => workPath(`stream-${index}.dump`);

/** `packets` gives the times and sizes that the dump lacks. */
export async function cuesInDump(
  task: SourceTask,
  source: Stream,
  packets: readonly PacketInfo[],
): Promise<{ cues: Cue[]; warnings: Warning[] }> {
  const { decodeCodePage, detectEncoding } = await import("../../base/text/code-pages.ts");
  const bytes = await task.files.read(dumpPath(task, source), (dumped) => dumped.read(0, dumped.size));
  if (source.codec === "eia_608") return trackOfCaptions(task.plan, source, bytes, packets);
  const guessed = detectEncoding(bytes, parseLanguage(source.language)?.code);
  // UTF-8 is recognised with certainty, so a named code page only replaces the guess.
  const encoding = guessed && (task.encodings?.get(source.index) ?? guessed);
  let offset = 0;
  const cues = packets
    .filter(({ stream }) => stream === source.index)
    .map(({ time, duration, size }): Cue => {
      offset += size;
      const text = normalizeLines(decodeCodePage(bytes.subarray(offset - size, offset), encoding ?? "utf-8"));
      return { start: time, end: time + duration, text: MARKUP[source.codec]?.(text) ?? text };
    });
  const message = `Subtitle stream ${source.index} was not UTF-8, and was read as ${encoding}`;
  return {
    cues: tidyCues(cues).filter(({ text }) => parseMarkup(text).pieces.length > 0),
    warnings: encoding ? [{ code: "subtitle-recoded", stream: source.index, message }] : [],
  };
}
