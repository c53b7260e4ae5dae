import { languageName } from "../../base/languages/language.ts";
import type { Cue } from "../subtitles/cue.ts";
import { TOP } from "../subtitles/markup.ts";
import { fromPieces } from "./learning/pieces.ts";

// What OCR gives: plain data that can be posted, stored, corrected and turned into cues.

/** A glyph, or a whole word where only an engine read it. Tokens of one `glyph` have the same shape throughout the track. */
export type OcrToken = { text: string; glyph?: number; startsWord: boolean; italic: boolean; confidence: number };

export type ReadCue = { start: number; end: number; forced: boolean; top: boolean; lines: OcrToken[][] };

export type OcrResult = {
  cues: ReadCue[];
  /** ISO 639-2/T, and `und` if it was neither given nor certain. */
  language: string;
  languageDetected: boolean;
  /** Where the language is unknown, the one whose model read the track. */
  readAs?: string;
  engine: string;
  /** Cues that were damaged, or that had marks but gave no text. */
  unread: { start?: number; why: string }[];
  /** The glyphs in the track's distinct lines, and how many of them an engine had to read. */
  glyphs: number;
  recognisedGlyphs: number;
};

export type TextCue = Cue & {
  forced: boolean;
  /** From 0 to 1: that of its least certain glyph. */
  confidence: number;
};

export const DOUBTFUL_BELOW = 0.6;
export const UNKNOWN_LANGUAGE = "und";

export const readingLanguageName = ({ language }: Pick<OcrResult, "language">): string =>
  language === UNKNOWN_LANGUAGE ? "an unknown language" : languageName({ code: language });

/** What comes of reading a track in the wrong script, or of a font that the engine cannot read. */
export function isGarbled({ cues }: OcrResult): boolean {
  const tokens = cues.flatMap(({ lines }) => lines.flat());
  return (
    tokens.length >= 20 && tokens.filter(({ confidence }) => confidence < DOUBTFUL_BELOW).length > tokens.length * 0.25
  );
}

export function leastCertain({ lines }: ReadCue): OcrToken | undefined {
  return lines.flat().sort((a, b) => a.confidence - b.confidence)[0];
}

export function textCueOf(cue: ReadCue): TextCue {
  const { start, end, forced, top, lines } = cue;
  const text = lines.map(lineText).filter(Boolean).join("\n");
  return { start, end, forced, text: top ? TOP + text : text, confidence: leastCertain(cue)?.confidence ?? 0 };
}

function lineText(tokens: readonly OcrToken[]): string {
  let text = "";
  let italic = false;
  let space = false;
  for (const token of tokens) {
    space ||= token.startsWord && text !== "";
    if (token.text === "") continue;
    text += `${italic && !token.italic ? "</i>" : ""}${space ? " " : ""}${token.italic && !italic ? "<i>" : ""}${token.text}`;
    [italic, space] = [token.italic, false];
  }
  return fromPieces(italic ? `${text}</i>` : text);
}
