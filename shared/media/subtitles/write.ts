import { formatClock } from "./clock.ts";
import type { Cue } from "./cue.ts";
import { joinPieces, type Piece, parseMarkup, TOP, WORD_JOINER } from "./markup.ts";

export type SubtitleFormat = "srt" | "ass" | "vtt";

const ASS_HEADER = `[Script Info]
ScriptType: v4.00+
PlayResX: 1920
PlayResY: 1080
WrapStyle: 0
ScaledBorderAndShadow: yes

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, OutlineColour, BackColour, Bold, Italic, Underline, StrikeOut, ScaleX, ScaleY, Spacing, Angle, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, Encoding
Style: Default,Arial,60,&H00FFFFFF,&H00FFFFFF,&H00000000,&H80000000,0,0,0,0,100,100,0,0,1,3,1,2,60,60,45,1

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
`;

export function writeSubtitles(cues: readonly Cue[], format: SubtitleFormat): string {
  const shown = cues.filter(({ text }) => parseMarkup(text).pieces.length > 0);
  if (format === "ass") return ASS_HEADER + shown.map(assEvent).join("");
  if (format === "vtt") return `WEBVTT\n\n${shown.map(vttCue).join("")}`;
  return shown.map(srtCue).join("");
}

function srtCue(cue: Cue, at: number): string {
  const clock = (seconds: number): string => formatClock(seconds, { hourDigits: 2, separator: ",", fractionDigits: 3 });
  return `${at + 1}\n${clock(cue.start)} --> ${clock(cue.end)}\n${srtText(cue)}\n\n`;
}

/** A blank line would end the cue, and a line like a time line would start another. */
function srtText({ text }: Cue): string {
  return text
    .trim()
    .split(/[\r\n]/)
    .filter((line) => line.trim() !== "")
    .map((line) => (/\d:\d/.test(line) ? line.replaceAll("->", `-${WORD_JOINER}>`) : line))
    .join("\n");
}

function assEvent({ start, end, text }: Cue): string {
  const clock = (seconds: number): string => formatClock(seconds, { hourDigits: 1, separator: ".", fractionDigits: 2 });
  const { top, pieces } = parseMarkup(text);
  return `Dialogue: 0,${clock(start)},${clock(end)},Default,,0,0,0,,${top ? TOP : ""}${pieces.map(assPiece).join("")}\n`;
}

function assPiece(piece: Piece): string {
  if (typeof piece !== "string") return `{\\${piece.emphasis}${piece.on ? 1 : 0}}`;
  // ASS has no escape for a backslash, so it is parted from whatever would give it a meaning.
  return piece
    .replace(/\\(?=[Nnh{}\n]|$)/g, `\\${WORD_JOINER}`)
    .replace(/[{}]/g, "\\$&")
    .replaceAll("\n", "\\N");
}

function vttCue({ start, end, text }: Cue): string {
  const clock = (seconds: number): string => formatClock(seconds, { hourDigits: 2, separator: ".", fractionDigits: 3 });
  const escaped = (run: string): string => run.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const { top, pieces } = parseMarkup(text);
  return `${clock(start)} --> ${clock(end)}${top ? " line:0" : ""}\n${joinPieces(pieces, escaped)}\n\n`;
}
