import type { Word } from "../engines/engine.ts";
import { type Glyph, type GlyphKind, type GlyphLine, type GlyphSet, glyphCount } from "../glyphs/glyph-set.ts";
import type { OcrToken } from "../reading.ts";
import { withAccents } from "./accents.ts";
import { SURELY_SPACE } from "./align.ts";
import { coverKinds } from "./cover.ts";
import type { ShapeGuess } from "./marks.ts";
import { fitSpacing, isUnclear } from "./spaces.ts";
import { transcribe } from "./transcribe.ts";
import { type LearntGlyphs, learn } from "./votes.ts";

/** Has an engine read these lines. */
export type Recognise = (lines: readonly GlyphLine[]) => Promise<Word[][]>;

export type RecognisedLines = {
  tokens: Map<GlyphLine, OcrToken[]>;
  /** How many glyphs an engine was shown. */
  recognised: number;
};

/** The votes to gather for an unsettled kind in each round. In the last, every line that has one is read. */
const ROUNDS = [2, 2, 5, Infinity];

const OTHER_SIZES = [1.5, 0.7];
const MOST_READ_AGAIN = 60;

/** Enough for an engine to find the baseline and use its dictionary. */
const PHRASE_GLYPHS = 9;

/** An engine's time goes by the width of what it reads, and most of a line that holds one new shape is known already. */
function phrasesOf(line: GlyphLine): GlyphLine[] {
  const phrases: Glyph[][] = [[]];
  for (const [at, glyph] of line.glyphs.entries()) {
    const canBreak = (phrases.at(-1)?.length ?? 0) >= PHRASE_GLYPHS && line.glyphs.length - at >= PHRASE_GLYPHS * 0.6;
    if (canBreak && glyph.gap > SURELY_SPACE && glyph.kind.zone === "letter") phrases.push([]);
    phrases.at(-1)?.push(glyph);
  }
  return phrases.map((glyphs) => ({ ...line, glyphs }));
}

/** The glyph cache: an engine reads the few phrases that show every shape, and the others are read by look-up. */
export async function readByLookUp(
  { lines, kinds }: GlyphSet,
  guesses: ReadonlyMap<GlyphKind, ShapeGuess>,
  recognise: Recognise,
  language: string,
  isLanguageKnown: boolean,
): Promise<RecognisedLines> {
  const phrases = lines.flatMap(phrasesOf);
  const read = new Map<GlyphLine, Word[]>();
  let learnt: LearntGlyphs = learn(read, guesses);
  const readMore = async (more: GlyphLine[]): Promise<void> => {
    if (more.length === 0) return;
    const results = await recognise(more);
    for (const [at, line] of more.entries()) read.set(line, results[at] ?? []);
    learnt = learn(read, guesses);
  };
  const unread = (): GlyphLine[] => phrases.filter((line) => !read.has(line));

  for (const votes of ROUNDS) {
    const open = new Set(kinds.filter((kind) => !learnt.winners.get(kind)?.settled));
    // A mistake in a common glyph is repeated all through the track, so it gets a vote more.
    const wanted = new Map([...open].map((kind) => [kind, votes + Number(kind.count > 20)]));
    await readMore(
      votes === Infinity
        ? unread().filter((line) => line.glyphs.some(({ kind }) => open.has(kind)))
        : coverKinds(unread(), wanted),
    );
  }
  // A glyph that appears once has no other votes to correct it, but an engine errs differently at another size.
  const isShaky = ({ kind }: Glyph): boolean => {
    const winner = learnt.winners.get(kind);
    return winner !== undefined && !winner.settled && winner.votes <= 3 && winner.share * winner.confidence < 0.8;
  };
  const shaky = [...read.keys()].filter((phrase) => phrase.glyphs.some(isShaky)).slice(0, MOST_READ_AGAIN);
  await readMore(shaky.flatMap((phrase) => OTHER_SIZES.map((factor) => ({ ...phrase, size: phrase.size * factor }))));

  let spacing = fitSpacing(lines, learnt.aligned);
  const unclear = unread().filter((line) => line.glyphs.some((glyph) => isUnclear(spacing.get(glyph) ?? 1)));
  await readMore(unclear);
  if (unclear.length > 0) spacing = fitSpacing(lines, learnt.aligned);
  learnt = { ...learnt, winners: withAccents(learnt.winners, isLanguageKnown && language !== "eng") };
  return { tokens: transcribe(lines, learnt, spacing, language), recognised: glyphCount([...read.keys()]) };
}
