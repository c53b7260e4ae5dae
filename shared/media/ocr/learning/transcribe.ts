import type { Glyph, GlyphKind, GlyphLine } from "../glyphs/glyph-set.ts";
import type { OcrToken } from "../reading.ts";
import { caseByHeight } from "./letter-case.ts";
import { type Spelled, settleSharpS, settleStems, settleZeros, withDiaereses } from "./look-alikes.ts";
import { isUnclear, type Spacing } from "./spaces.ts";
import type { LearntGlyphs } from "./votes.ts";

/** The strokes of the other letters are diagonal already, and so say nothing about italics. */
const SHOWS_LEAN = /(?![AVWXYZvwxyz7АУуЖжХхЛлДдΑΔΛΥΧ])[\p{L}\p{N}]/u;

/** Reads every line from the winners of the votes, and from what the engine read wherever those are in dispute. */
export function transcribe(
  lines: readonly GlyphLine[],
  learnt: LearntGlyphs,
  spacing: Spacing,
  language: string,
): Map<GlyphLine, OcrToken[]> {
  const spacedDash = spaceAfterDash(lines, learnt, spacing);
  const spelled = lines.map((line) =>
    wordsOf(line, learnt, spacing, spacedDash).map((word) =>
      withDiaereses(withoutLooseDots(spell(word, learnt, spacing))),
    ),
  );
  for (const [at, line] of lines.entries()) settleCase(line, spelled[at] ?? [], learnt);
  settleZeros(spelled);
  settleSharpS(spelled);
  settleStems(spelled, language);
  markItalics(spelled);
  return new Map(lines.map((line, at) => [line, (spelled[at] ?? []).flat().map(({ token }) => token)]));
}

const opensWithDash = ({ glyphs: [first] }: GlyphLine, { winners }: LearntGlyphs): boolean =>
  first !== undefined && winners.get(first.kind)?.label === "-";

/** Whether the track puts a space after a speaker's dash, if it is consistent. Kerning hides that space before A or Y. */
function spaceAfterDash(lines: readonly GlyphLine[], learnt: LearntGlyphs, spacing: Spacing): boolean | undefined {
  const spaced = lines.flatMap((line) =>
    line.glyphs[1] && opensWithDash(line, learnt) ? [(spacing.get(line.glyphs[1]) ?? 0) > 0.5] : [],
  );
  const share = spaced.filter(Boolean).length / spaced.length;
  return spaced.length < 5 || Math.abs(share - 0.5) < 0.2 ? undefined : share > 0.5;
}

function wordsOf(line: GlyphLine, learnt: LearntGlyphs, spacing: Spacing, spacedDash: boolean | undefined): Glyph[][] {
  const words: Glyph[][] = [];
  for (const [at, glyph] of line.glyphs.entries()) {
    const space = spacing.get(glyph) ?? 1;
    const habit = at === 1 && glyph.kind.zone === "letter" && opensWithDash(line, learnt) ? spacedDash : undefined;
    if (habit ?? (isUnclear(space) ? learnt.aligned.get(glyph)?.startsWord : undefined) ?? space > 0.5) words.push([]);
    words.at(-1)?.push(glyph);
  }
  return words;
}

function spell(word: Glyph[], { winners, aligned }: LearntGlyphs, spacing: Spacing): Spelled[] {
  return word.map((glyph, at) => {
    const winner = winners.get(glyph.kind);
    const own = aligned.get(glyph);
    // A kind that stays in dispute after many votes is several characters, or a piece of one, so its context decides.
    const disputed = (near: Glyph | undefined): boolean => {
      const theirs = near && winners.get(near.kind);
      return theirs !== undefined && !theirs.settled && theirs.votes > 5;
    };
    const trustsEngine =
      own !== undefined && winner?.confidence !== 1 && [word[at - 1], glyph, word[at + 1]].some(disputed);
    const certainty = trustsEngine
      ? own.confidence * 0.8
      : winner?.settled
        ? winner.share
        : (winner?.share ?? 0) * (winner?.confidence ?? 0);
    const confidence = Math.min(certainty, isUnclear(spacing.get(glyph) ?? 1) ? 0.7 : 1);
    const label = trustsEngine ? own.label : (winner?.label ?? "");
    // A model drops the two dots of a letter that is rare in its language.
    const text = glyph.shape.parts === 3 && /^[aeiouе]$/i.test(label) ? `${label}\u0308`.normalize() : label;
    return { glyph, token: { text, glyph: glyph.kind.id, startsWord: at === 0, italic: false, confidence } };
  });
}

/** A question or exclamation mark that touches the letter before it can lose its dot, which is then no full stop. */
function withoutLooseDots(word: Spelled[]): Spelled[] {
  const lacksDot = (mark: Spelled | undefined): boolean =>
    mark !== undefined && mark.glyph.shape.parts === 1 && /[?!]$/.test(mark.token.text);
  const liesUnder = (dot: Glyph, mark: Glyph | undefined): boolean =>
    mark !== undefined && dot.x + dot.shape.width / 2 < mark.x + mark.shape.width;
  return word.filter(
    ({ glyph, token }, at) => !(token.text === "." && lacksDot(word[at - 1]) && liesUnder(glyph, word[at - 1]?.glyph)),
  );
}

function settleCase(line: GlyphLine, words: Spelled[][], { winners }: LearntGlyphs): void {
  const cased = caseByHeight(line, ({ kind }) => (winners.get(kind)?.settled ? winners.get(kind)?.label : undefined));
  for (const { glyph, token } of words.flat()) token.text = cased(glyph, token.text, token.startsWord);
}

/** A word leans if its letters do, each judged with all the other words that its shape appears in. */
function markItalics(lines: Spelled[][][]): void {
  const letters = (word: Spelled[]): GlyphKind[] =>
    word.filter(({ token }) => /[\p{L}\p{N}]/u.test(token.text)).map(({ glyph }) => glyph.kind);
  const neighbourLean = new Map<GlyphKind, { sum: number; count: number }>();
  for (const word of lines.flat()) {
    const lean = word.reduce(
      (sum, { glyph, token }) => sum + (SHOWS_LEAN.test(token.text.normalize("NFD")) ? glyph.kind.lean : 0),
      0,
    );
    for (const kind of letters(word)) {
      const entry = neighbourLean.get(kind) ?? { sum: 0, count: 0 };
      neighbourLean.set(kind, { sum: entry.sum + lean, count: entry.count + 1 });
    }
  }
  const evidence = (kind: GlyphKind): number =>
    Math.tanh((10 * (neighbourLean.get(kind)?.sum ?? 0)) / Math.sqrt(neighbourLean.get(kind)?.count ?? 1));
  for (const words of lines) {
    const leans = words.map((word) => {
      const lean = letters(word).reduce((sum, kind) => sum + evidence(kind), 0);
      return Math.abs(lean) < 0.3 ? undefined : lean > 0;
    });
    for (const [at, word] of words.entries()) {
      // Dashes, notes and words of round letters go with their neighbours.
      const italic =
        leans[at] ?? leans.slice(at).find((each) => each !== undefined) ?? leans.findLast((each) => each !== undefined);
      for (const { token } of word) token.italic = italic ?? false;
    }
  }
}
