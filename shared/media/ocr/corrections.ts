import { TOP } from "../subtitles/markup.ts";
import { DOUBTFUL_BELOW, type OcrResult, type OcrToken, type ReadCue, type TextCue, textCueOf } from "./reading.ts";

/** What a person changed. It is kept apart from the reading, so that it is small and can be taken back. */
export type Corrections = {
  /** By glyph number: the text of that shape in the whole track. */
  glyphs: Record<number, string>;
  /** By cue number: its whole text, which outranks its glyphs. Empty text removes the cue. */
  texts: Record<number, string>;
  /** The cues that were looked at and found right. */
  accepted: number[];
};

export const NO_CORRECTIONS: Corrections = { glyphs: {}, texts: {}, accepted: [] };

export const isDoubtful = ({ confidence }: { confidence: number }): boolean => confidence < DOUBTFUL_BELOW;

export const withText = (cues: readonly TextCue[]): TextCue[] => cues.filter((cue) => bareText(cue).trim() !== "");

/** Without the mark for the top of the screen, which is no part of what a person edits. */
export const bareText = ({ text }: TextCue): string => (text.startsWith(TOP) ? text.slice(TOP.length) : text);

export function withGlyphs(cue: ReadCue, glyphs: Corrections["glyphs"]): ReadCue {
  const corrected = (token: OcrToken): OcrToken => {
    const text = token.glyph === undefined ? undefined : glyphs[token.glyph];
    return text === undefined ? token : { ...token, text, confidence: 1 };
  };
  return { ...cue, lines: cue.lines.map((line) => line.map(corrected)) };
}

export function correctedCue(cue: ReadCue, number: number, { glyphs, texts, accepted }: Corrections): TextCue {
  const read = textCueOf(withGlyphs(cue, glyphs));
  const typed = texts[number]
    ?.split("\n")
    .map((line) => line.trim())
    .filter(Boolean)
    .join("\n");
  if (typed !== undefined) return { ...read, text: cue.top ? TOP + typed : typed, confidence: 1 };
  return accepted.includes(number) ? { ...read, confidence: 1 } : read;
}

/** One for each cue of the reading, blank ones included. */
export function correctedCues({ cues }: Pick<OcrResult, "cues">, corrections: Corrections): TextCue[] {
  return cues.map((cue, number) => correctedCue(cue, number, corrections));
}

export function cuesWithGlyph({ cues }: Pick<OcrResult, "cues">, glyph: number): number {
  return cues.filter(({ lines }) => lines.some((line) => line.some((token) => token.glyph === glyph))).length;
}

const LONGEST_GLYPH_TEXT = 3;

/** The one glyph whose correction, in any of its places, would turn the cue into this text, if there is one. */
export function glyphBehindEdit(cue: ReadCue, text: string): { glyph: number; from: string; to: string } | undefined {
  const MARK = "\u0001";
  const textWith = (edited: ReadCue): string => bareText(textCueOf(edited));
  if (textWith(cue) === text) return undefined;
  // An edit that adds a letter fits either neighbour, and the less certain is the likelier culprit.
  for (const { glyph, text: from } of cue.lines.flat().toSorted((a, b) => a.confidence - b.confidence)) {
    if (glyph === undefined) continue;
    const to = replacementIn(text, textWith(withGlyphs(cue, { [glyph]: MARK })).split(MARK), from);
    if (to !== undefined) return { glyph, from, to };
  }
  return undefined;
}

/** What `text` has between these parts in place of `from`, if it is the same wherever it is not `from` still. */
function replacementIn(text: string, parts: readonly string[], from: string, found?: string): string | undefined {
  const [first = "", ...others] = parts;
  if (!text.startsWith(first)) return undefined;
  const rest = text.slice(first.length);
  if (others.length === 0) return rest === "" ? found : undefined;
  const guesses = found ? [found] : Array.from({ length: LONGEST_GLYPH_TEXT }, (_, at) => rest.slice(0, at + 1));
  for (const here of new Set([from, ...guesses.filter((guess) => /^\S+$/.test(guess))])) {
    if (!rest.startsWith(here)) continue;
    const to = replacementIn(rest.slice(here.length), others, from, here === from ? found : here);
    if (to !== undefined) return to;
  }
  return undefined;
}
