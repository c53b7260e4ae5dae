import type { Word } from "../engines/engine.ts";
import { type Glyph, type GlyphKind, type GlyphLine, type GlyphSet, glyphCount } from "../glyphs/glyph-set.ts";
import type { OcrToken } from "../reading.ts";
import { isNote, type ShapeGuess } from "./marks.ts";
import type { Recognise, RecognisedLines } from "./read-by-look-up.ts";

/** Written without spaces between words, though Tesseract puts them there. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\u3000-\u303f\u30fb\u30fc\uff01-\uff5e]/u;

/** For scripts whose characters are many, joined, or in pieces: the engine reads every line, and geometry only adds to it. */
export async function readByEngine(
  { lines }: GlyphSet,
  guesses: ReadonlyMap<GlyphKind, ShapeGuess>,
  recognise: Recognise,
): Promise<RecognisedLines> {
  const results = await recognise(lines);
  return {
    tokens: new Map(lines.map((line, at) => [line, tokensOf(line, results[at] ?? [], guesses)])),
    recognised: glyphCount(lines),
  };
}

function tokensOf({ glyphs }: GlyphLine, read: Word[], guesses: ReadonlyMap<GlyphKind, ShapeGuess>): OcrToken[] {
  const labels = glyphs.map(({ kind }) => guesses.get(kind)?.label);
  const firstText = labels.findIndex((label) => !isNote(label));
  const opening = Math.max(firstText, 0);
  const notes = (from: number, to?: number): Word[] =>
    labels.slice(from, to).flatMap((text) => (text && isNote(text) ? [{ text, confidence: 1 }] : []));
  const words = labels[opening] === "-" && isShort(glyphs[opening]) ? withDash(read) : read;
  const unspaced = words.some(({ text }) => UNSPACED.test(text));

  // The strokes of Chinese characters sweep to the right, so only a clear lean counts.
  const leans = glyphs.filter(({ kind }) => kind.zone === "letter").map(({ kind }) => kind.lean);
  const italic =
    leans.length > 2 && leans.filter((lean) => lean > 0.03).length > leans.length * (unspaced ? 0.85 : 0.5);
  const all = [...notes(0, opening), ...words, ...notes(opening)];
  return all.map((word, at) => {
    const before = all[at - 1]?.text ?? "";
    const apart =
      /^[-♪♫]$/.test(before) || isNote(word.text) || /\w \w/.test(`${before.slice(-1)} ${word.text.charAt(0)}`);
    return { ...word, startsWord: !unspaced || apart, italic };
  });
}

const isShort = (glyph: Glyph | undefined): boolean => glyph !== undefined && glyph.shape.width < glyph.kind.size * 0.6;

/** An engine drops a speaker's dash, joins it to the first word, or takes it for a Japanese long vowel. */
function withDash([first, ...rest]: Word[]): Word[] {
  const text = first?.text.replace(/^[-–—―ー一_]/, "");
  return [{ text: "-", confidence: 1 }, ...(first && text ? [{ ...first, text }] : []), ...rest];
}
