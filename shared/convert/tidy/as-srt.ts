import type { Language } from "../../base/languages/language.ts";
import { normalizeLines } from "../../base/text/unicode.ts";
import { decodeSubtitleFile } from "../../media/subtitles/decode.ts";
import { readSubtitles } from "../../media/subtitles/read.ts";
import { writeSubtitles } from "../../media/subtitles/write.ts";

/** Throws for a file without a cue. SRT is only decoded, since writing it anew would lose its colours and positions. */
export function asSrt(bytes: Uint8Array, { code }: Language): { text: string; notes: string[] } {
  const { format, cues, warnings } = readSubtitles(bytes, { language: code });
  if (format !== "srt") {
    const styling = format === "ass" ? ["SRT has no place for ASS fonts and colours."] : [];
    return { text: writeSubtitles(cues, "srt"), notes: [...styling, ...warnings] };
  }
  const { text, notes } = decodeSubtitleFile(bytes, code);
  const damage = text.includes("\ufffd") ? ["It has damaged characters, which show as \ufffd."] : [];
  return { text: normalizeLines(text), notes: [...notes, ...damage] };
}
