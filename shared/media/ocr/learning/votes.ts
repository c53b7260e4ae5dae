import type { Word } from "../engines/engine.ts";
import type { Glyph, Kind, Line } from "../glyphs/sheet.ts";
import { align, type Belief, type Heard } from "./align.ts";
import { type Guess, isNote, STEM } from "./marks.ts";
import { isHollow } from "./pieces.ts";

export type Verdict = {
  label: string;
  /** How many glyphs of the kind an engine has read, and the share of their weight that agrees. */
  votes: number;
  share: number;
  /** The engine's mean confidence in those that agree. */
  confidence: number;
  /** Enough agreement to read the kind by look-up. */
  settled: boolean;
};

export type Learnt = { verdicts: Map<Kind, Verdict>; heard: Map<Glyph, Heard> };

type Ballot = Map<string, { weight: number; votes: number }>;

/** Two that agree with confidence are enough; after that it takes this lead. */
const WINNING_LEAD = 1.6;
const WINNING_SHARE = 0.7;
const GEOMETRY_WEIGHT = 1.5;

/** Engines write a bare stroke in all these ways. */
const STEM_LOOKALIKES = /^[Il1|!/[\]]$/;

/** The glyphs that an engine is shown. It would read a note as J or &. */
export function shownGlyphs(line: Line, guesses: ReadonlyMap<Kind, Guess>): Glyph[] {
  return line.glyphs.filter(({ kind }) => !isNote(guesses.get(kind)?.label));
}

/** Aligns every line that was read, counts the votes, and aligns again with what the votes have shown. */
export function learn(read: ReadonlyMap<Line, Word[]>, guesses: ReadonlyMap<Kind, Guess>): Learnt {
  let ballots = new Map<Kind, Ballot>();
  const heard = new Map<Glyph, Heard>();
  for (let pass = 0; pass < 2; pass++) {
    const belief = beliefFrom(ballots, guesses);
    ballots = new Map();
    for (const [line, words] of read) {
      const glyphs = shownGlyphs(line, guesses);
      for (const [at, result] of align(glyphs, words, belief).entries()) {
        const glyph = glyphs[at];
        if (!glyph) continue;
        heard.set(glyph, result);
        // A line that the engine gave up on says nothing about its glyphs.
        if (words.length > 0) vote(ballots, glyph.kind, result.label, weightOf(glyph.kind, result), 1);
      }
    }
  }
  for (const [kind, { label }] of guesses) vote(ballots, kind, label, GEOMETRY_WEIGHT, 0);
  const verdicts = new Map([...ballots].map(([kind, ballot]) => [kind, verdictOf(ballot, guesses.get(kind))]));
  return { heard, verdicts };
}

/** A 7 with a hole in it is no 7, however sure the engine is. */
const weightOf = ({ hollow }: Kind, { label, confidence }: Heard): number =>
  Math.max(confidence * (isHollow(label) === !hollow ? 0.4 : 1), 0.15);

function vote(ballots: Map<Kind, Ballot>, kind: Kind, label: string, weight: number, votes: number): void {
  const ballot: Ballot = ballots.get(kind) ?? new Map();
  const before = ballot.get(label) ?? { weight: 0, votes: 0 };
  ballots.set(kind, ballot.set(label, { weight: before.weight + weight, votes: before.votes + votes }));
}

const sumOf = (ballot: Ballot, key: "weight" | "votes"): number =>
  [...ballot.values()].reduce((sum, entry) => sum + entry[key], 0);

function beliefFrom(ballots: Map<Kind, Ballot>, guesses: ReadonlyMap<Kind, Guess>): Belief {
  // A kind that was read once would only confirm its own first alignment.
  const repeated = [...ballots].filter(([, ballot]) => sumOf(ballot, "votes") > 1);
  const totals = new Map(repeated.map(([kind, ballot]) => [kind, sumOf(ballot, "weight")]));
  return (kind, label) => {
    const guess = guesses.get(kind);
    if (guess?.label === STEM) return STEM_LOOKALIKES.test(label) || label === "ı" ? 1 : 0;
    if (guess?.certain) return label === "-" ? 1 : 0;
    const total = totals.get(kind);
    if (total === undefined) return guess && Number(guess.label === label);
    return (ballots.get(kind)?.get(label)?.weight ?? 0) / total;
  };
}

function verdictOf(ballot: Ballot, guess: Guess | undefined): Verdict {
  const votes = sumOf(ballot, "votes");
  if (guess?.certain) return { label: guess.label, votes, share: 1, confidence: 1, settled: true };
  const [[label, best] = ["", { weight: 0, votes: 0 }], [, second] = []] = [...ballot].sort(
    (a, b) => b[1].weight - a[1].weight,
  );
  const share = best.weight / sumOf(ballot, "weight");
  const settled = share >= WINNING_SHARE && best.weight - (second?.weight ?? 0) >= WINNING_LEAD;
  return { label, votes, share, confidence: Math.min(best.weight / Math.max(best.votes, 1), 1), settled };
}
