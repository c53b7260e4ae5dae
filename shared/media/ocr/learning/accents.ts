import { ACCENT, type Accent, outlineDistance, outlineOf, takenApart } from "../glyphs/accent-shapes.ts";
import type { GlyphKind } from "../glyphs/glyph-set.ts";
import type { Ink } from "../glyphs/ink.ts";
import { STEM } from "./marks.ts";
import type { VoteWinner } from "./votes.ts";

// A model knows only the letters of its own language, and is as sure of "Sao" and "sefior" as of any word. The glyph shows
// what it missed: its accent is told by its shape, and its letter by the same letter elsewhere in the track.

type Sample = { kind: GlyphKind; label: string; body: Ink; top: number; accent?: Accent; outline: Float32Array };
type Reading = { label: string; sure: boolean };

const LETTERS = "àáâãäåāăąçćčďèéêëēėęěğìíîïīİñńňòóôõöōőřśşšţťùúûüūůűýÿźżž";
const ALIKE_BELOW = 0.13;
const DOUBTFUL = 0.5;
/** A track's own accents are frequent, and its model reads those well. */
const RARE_UP_TO = 4;
/** A track has a few hundred kinds, unless it is so noisy that each glyph is its own. */
const MOST_REFERENCES = 400;

const bare = (label: string): string => label.normalize("NFD").replace(/\p{M}/gu, "");

/**
 * The winners, with foreign letters put right where their shapes are plain, and else in doubt. `hasOwnAccents` if the
 * model is that of the track's language, and knows its accents.
 */
export function withAccents(
  winners: ReadonlyMap<GlyphKind, VoteWinner>,
  hasOwnAccents: boolean,
): Map<GlyphKind, VoteWinner> {
  const samples = [...winners]
    .filter(([kind, { label }]) => kind.zone === "letter" && !/[^\P{L}\p{sc=Latin}]/u.test(label))
    .map(([kind, { label }]): Sample => {
      const parts = takenApart(kind.shape, kind.slanted);
      return { kind, label, ...parts, outline: outlineOf(parts.body) };
    });
  const references = samples
    .filter(
      ({ kind, label, accent }) => /^[a-z|]$/i.test(label) && winners.get(kind)?.settled && isPlain(label, accent),
    )
    .sort((a, b) => b.kind.count - a.kind.count)
    .slice(0, MOST_REFERENCES);
  const corrected = new Map(winners);
  for (const sample of samples) {
    const { kind, label } = sample;
    const isOwn = hasOwnAccents && label !== bare(label);
    if (isOwn && kind.count > RARE_UP_TO) continue;
    const reading = sample.accent ? withMark(sample, sample.accent, references) : withoutMark(sample, references);
    const agrees = reading?.label === label && label !== bare(label);
    // What a model read in its own language gives way only to a plain shape, and is then still in doubt.
    if (!reading || (isOwn && (agrees || !reading.sure)) || (agrees && !reading.sure)) continue;
    const share = reading.sure && !isOwn ? 1 : DOUBTFUL;
    corrected.set(kind, {
      votes: winners.get(kind)?.votes ?? 0,
      label: reading.label,
      share,
      confidence: 1,
      settled: true,
    });
  }
  return corrected;
}

const isPlain = (label: string, accent: Accent | undefined): boolean =>
  /[ij]/.test(label) ? accent?.mark === ACCENT.dot : accent === undefined;

function nearest({ kind, body, outline }: Sample, references: readonly Sample[]): Sample | undefined {
  const slack = 1 + kind.size * 0.05;
  const scored = references
    .filter((other) => other.kind !== kind && Math.abs(other.body.height - body.height) <= slack)
    .filter((other) => Math.abs(other.body.width - body.width) <= slack)
    .map((other) => ({ other, distance: outlineDistance(outline, other.outline) }))
    .filter(({ distance }) => distance < ALIKE_BELOW);
  return scored.sort((a, b) => a.distance - b.distance)[0]?.other;
}

function withMark(sample: Sample, { mark, clear }: Accent, references: readonly Sample[]): Reading | undefined {
  const { kind, label, body } = sample;
  if (body.height < kind.size * 0.55) return undefined;
  const isStroke = body.width < kind.size * (kind.slanted ? 0.42 : 0.24) && body.height < kind.size * 0.88;
  const twin = isStroke ? "i" : nearest(sample, references)?.label;
  // In a track without a plain C, the nearest to that of Č is a G.
  const isUnseen = /^[A-Z]$/.test(bare(label)) && !references.some((other) => other.label === bare(label));
  const like = isUnseen && twin !== bare(label).toLowerCase() && !isStroke ? undefined : twin?.replace(STEM, "I");
  // The dots of i and j, also where those touch other letters.
  const mayBeDot = mark === ACCENT.dot || ((!clear || !like) && (mark === ACCENT.diaeresis || kind.count > RARE_UP_TO));
  if (mayBeDot && /[ij¡¿!?;%]/.test(like ?? label)) return undefined;
  const letter = like ?? (/^\p{L}$/u.test(label) ? bare(label) : undefined);
  // A small breve and a small caron look alike, and sit on different letters.
  const composed = `${letter}${mark === ACCENT.caron && /[ag]/i.test(letter ?? "") ? ACCENT.breve : mark}`.normalize();
  if (LETTERS.includes(composed.toLowerCase()) || composed === "İ") {
    return { label: composed, sure: clear && (like !== undefined || composed === label) };
  }
  return /\p{L}/u.test(label) && label === bare(label) && kind.count <= RARE_UP_TO ? { label, sure: false } : undefined;
}

/** Letters whose mark touches them: ç, ę, ø, ł and the like. */
function withoutMark(sample: Sample, references: readonly Sample[]): Reading | undefined {
  const { kind, label, body } = sample;
  if (!/^[a-z]$/i.test(label)) return undefined;
  const hangs = kind.drop > kind.size * 0.15;
  if (hangs && /^[csae]$/i.test(label) && body.height > kind.size * 0.8) {
    const tailed = `${label}${/[cs]/i.test(label) ? ACCENT.cedilla : ACCENT.ogonek}`.normalize();
    const top = { ...body, height: body.height - Math.round(kind.drop) };
    return {
      label: tailed,
      sure: nearest({ ...sample, body: top, outline: outlineOf(top) }, references)?.label === label,
    };
  }
  if (kind.count > RARE_UP_TO) return undefined;
  const isShort = body.height < kind.size * 0.88;
  if (!hangs && isShort && kind.hollow && label === "g") return { label: "ø", sure: false };
  if (/^[AEINOU]$/.test(label) && body.height - kind.drop > kind.size * 1.17) {
    return { label: label === "A" ? "Å" : label, sure: false };
  }
  // One that looks like none of the others that were read as this letter is another letter.
  const same = references.filter(
    (other) => other.label.replace(STEM, "l") === label && other.kind !== kind && other.kind.slanted === kind.slanted,
  );
  const differs = (other: Sample): boolean =>
    body.width > other.body.width * 1.5 + 1 || outlineDistance(sample.outline, other.outline) > ALIKE_BELOW * 1.2;
  const isStranger =
    /^[oltdOLD]$/.test(label) && same.some((other) => other.kind.count > RARE_UP_TO) && same.every(differs);
  return isStranger ? { label, sure: false } : undefined;
}
