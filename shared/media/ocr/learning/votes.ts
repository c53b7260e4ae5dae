import type { Word } from "../engines/engine.ts";
import type { Glyph, GlyphKind, GlyphLine } from "../glyphs/glyph-set.ts";
import { type AlignedText, align, type LabelProbability } from "./align.ts";
import { isNote, type ShapeGuess, STEM } from "./marks.ts";
import { isHollow } from "./pieces.ts";

export type VoteWinner = {
  label: string;
  /** How many glyphs of the kind an engine has read, and the share of their weight that agrees. */
  votes: number;
  share: number;
  /** The engine's mean confidence in those that agree. */
  confidence: number;
  /** Enough agreement to read the kind by look-up. */
  settled: boolean;
};

export type LearntGlyphs = { winners: Map<GlyphKind, VoteWinner>; aligned: Map<Glyph, AlignedText> };

type VoteCounts = Map<string, { weight: number; votes: number }>;

/** Two that agree with confidence are enough; after that it takes this lead. */
const WINNING_LEAD = 1.6;
const WINNING_SHARE = 0.7;
const GEOMETRY_WEIGHT = 1.5;

/** Engines write a bare stroke in all these ways. */
const STEM_LOOKALIKES = /^[Il1|!/[\]]$/;

/** The glyphs that an engine is shown. It would read a note as J or &. */
export function shownGlyphs(line: GlyphLine, guesses: ReadonlyMap<GlyphKind, ShapeGuess>): Glyph[] {
  return line.glyphs.filter(({ kind }) => !isNote(guesses.get(kind)?.label));
}

/** Aligns every line that was read, counts the votes, and aligns again with what the votes have shown. */
export function learn(read: ReadonlyMap<GlyphLine, Word[]>, guesses: ReadonlyMap<GlyphKind, ShapeGuess>): LearntGlyphs {
  let countsByKind = new Map<GlyphKind, VoteCounts>();
  const aligned = new Map<Glyph, AlignedText>();
  for (let pass = 0; pass < 2; pass++) {
    const probabilityOf = probabilitiesFrom(countsByKind, guesses);
    countsByKind = new Map();
    for (const [line, words] of read) {
      const glyphs = shownGlyphs(line, guesses);
      for (const [at, result] of align(glyphs, words, probabilityOf).entries()) {
        const glyph = glyphs[at];
        if (!glyph) continue;
        aligned.set(glyph, result);
        // A line that the engine gave up on says nothing about its glyphs.
        if (words.length > 0) vote(countsByKind, glyph.kind, result.label, weightOf(glyph.kind, result), 1);
      }
    }
  }
  for (const [kind, { label }] of guesses) vote(countsByKind, kind, label, GEOMETRY_WEIGHT, 0);
  const winners = new Map([...countsByKind].map(([kind, counts]) => [kind, winnerOf(counts, guesses.get(kind))]));
  return { aligned, winners };
}

/** A 7 with a hole in it is no 7, however sure the engine is. */
const weightOf = ({ hollow }: GlyphKind, { label, confidence }: AlignedText): number =>
  Math.max(confidence * (isHollow(label) === !hollow ? 0.4 : 1), 0.15);

function vote(
  countsByKind: Map<GlyphKind, VoteCounts>,
  kind: GlyphKind,
  label: string,
  weight: number,
  votes: number,
): void {
  const counts: VoteCounts = countsByKind.get(kind) ?? new Map();
  const before = counts.get(label) ?? { weight: 0, votes: 0 };
  countsByKind.set(kind, counts.set(label, { weight: before.weight + weight, votes: before.votes + votes }));
}

const sumOf = (counts: VoteCounts, key: "weight" | "votes"): number =>
  [...counts.values()].reduce((sum, entry) => sum + entry[key], 0);

function probabilitiesFrom(
  countsByKind: Map<GlyphKind, VoteCounts>,
  guesses: ReadonlyMap<GlyphKind, ShapeGuess>,
): LabelProbability {
  // A kind that was read once would only confirm its own first alignment.
  const repeated = [...countsByKind].filter(([, counts]) => sumOf(counts, "votes") > 1);
  const totals = new Map(repeated.map(([kind, counts]) => [kind, sumOf(counts, "weight")]));
  return (kind, label) => {
    const guess = guesses.get(kind);
    if (guess?.label === STEM) return STEM_LOOKALIKES.test(label) || label === "ı" ? 1 : 0;
    if (guess?.certain) return label === "-" ? 1 : 0;
    const total = totals.get(kind);
    if (total === undefined) return guess && Number(guess.label === label);
    return (countsByKind.get(kind)?.get(label)?.weight ?? 0) / total;
  };
}

function winnerOf(counts: VoteCounts, guess: ShapeGuess | undefined): VoteWinner {
  const votes = sumOf(counts, "votes");
  if (guess?.certain) return { label: guess.label, votes, share: 1, confidence: 1, settled: true };
  const [[label, best] = ["", { weight: 0, votes: 0 }], [, second] = []] = [...counts].sort(
    (a, b) => b[1].weight - a[1].weight,
  );
  const share = best.weight / sumOf(counts, "weight");
  const settled = share >= WINNING_SHARE && best.weight - (second?.weight ?? 0) >= WINNING_LEAD;
  return { label, votes, share, confidence: Math.min(best.weight / Math.max(best.votes, 1), 1), settled };
}
