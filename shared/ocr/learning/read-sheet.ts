import type { Word } from "../engines/engine.ts";
import type { Kind, Line, Sheet } from "../glyphs/sheet.ts";
import type { Token } from "../reading.ts";
import { coverKinds } from "./cover.ts";
import { type Guess, isNote } from "./marks.ts";
import { fitSpacing, isUnclear } from "./spaces.ts";
import { transcribe } from "./transcribe.ts";
import { type Learnt, learn } from "./votes.ts";

/** Has an engine read these lines. */
export type Recognise = (lines: readonly Line[]) => Promise<Word[][]>;

export type SheetReading = { tokens: Map<Line, Token[]>; recognised: number };

/** The votes to gather for an unsettled kind in each round. In the last, every line that has one is read. */
const ROUNDS = [2, 2, 5, Infinity];

/** The glyph cache: an engine reads the few lines that show every shape, and the others are read by look-up. */
export async function readByLookUp(
  { lines, kinds }: Sheet,
  guesses: ReadonlyMap<Kind, Guess>,
  recognise: Recognise,
  language: string,
): Promise<SheetReading> {
  const read = new Map<Line, Word[]>();
  let learnt: Learnt = learn(read, guesses);
  const readMore = async (more: Line[]): Promise<void> => {
    if (more.length === 0) return;
    const results = await recognise(more);
    for (const [at, line] of more.entries()) read.set(line, results[at] ?? []);
    learnt = learn(read, guesses);
  };
  const unread = (): Line[] => lines.filter((line) => !read.has(line));

  for (const votes of ROUNDS) {
    const open = new Set(kinds.filter((kind) => !learnt.verdicts.get(kind)?.settled));
    // A mistake in a common glyph is repeated all through the track, so it gets a vote more.
    const wanted = new Map([...open].map((kind) => [kind, votes + Number(kind.count > 20)]));
    await readMore(
      votes === Infinity
        ? unread().filter((line) => line.glyphs.some(({ kind }) => open.has(kind)))
        : coverKinds(unread(), wanted),
    );
  }
  let spacing = fitSpacing(lines, learnt.heard);
  const unclear = unread().filter((line) => line.glyphs.some((glyph) => isUnclear(spacing.get(glyph) ?? 1)));
  await readMore(unclear);
  if (unclear.length > 0) spacing = fitSpacing(lines, learnt.heard);
  return { tokens: transcribe(lines, learnt, spacing, language), recognised: read.size };
}

/** For scripts whose characters are many, joined, or in pieces: the engine reads every line, and only notes are added. */
export async function readByEngine(
  { lines }: Sheet,
  guesses: ReadonlyMap<Kind, Guess>,
  recognise: Recognise,
): Promise<SheetReading> {
  const results = await recognise(lines);
  const tokensOf = ({ glyphs }: Line, words: Word[]): Token[] => {
    const leans = glyphs.filter(({ kind }) => kind.zone === "letter").map(({ kind }) => kind.lean);
    const italic = leans.reduce((sum, lean) => sum + lean, 0) > 0.03 * leans.length && leans.length > 2;
    const labels = glyphs.map(({ kind }) => guesses.get(kind)?.label);
    const firstLetter = labels.findIndex((label) => !isNote(label));
    const notes = (from: number, to?: number): Word[] =>
      labels.slice(from, to).flatMap((text) => (text && isNote(text) ? [{ text, confidence: 1 }] : []));
    return [...notes(0, Math.max(firstLetter, 0)), ...words, ...notes(Math.max(firstLetter, 0))].map((word) => ({
      ...word,
      startsWord: true,
      italic,
    }));
  };
  return {
    tokens: new Map(lines.map((line, at) => [line, tokensOf(line, results[at] ?? [])])),
    recognised: lines.length,
  };
}
