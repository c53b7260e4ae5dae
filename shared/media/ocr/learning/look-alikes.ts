import { remembered } from "../../../base/text/remember.ts";
import type { Glyph } from "../glyphs/glyph-set.ts";
import type { OcrToken } from "../reading.ts";
import { STEM } from "./marks.ts";
import { readStem } from "./stems.ts";

// Characters that their shapes tell apart only in some fonts.

export type Spelled = { glyph: Glyph; token: OcrToken };

type Counts = { I: number; l: number };

const DOUBTFUL = 0.5;
const ENDS_SENTENCE = /(?<!\.|\b(Mr|Mrs|Ms|Dr|St|vs|etc))[.!?]'*$/;

function stemsIn(words: Spelled[][], language: string): (Spelled & ReturnType<typeof readStem>)[] {
  const texts = words.map((word) => word.map(({ token }) => token.text));
  const letters = texts.flat().join("");
  const shouting = /\p{Lu}.*\p{Lu}/u.test(letters) && !/\p{Ll}/u.test(letters);
  return words.flatMap((word, place) =>
    word.flatMap((spelled, at) => {
      const text = texts[place] ?? [];
      // After a soft sign it is the second half of Ы.
      if (spelled.token.text !== STEM || /[ьЬ]/.test(text[at - 1] ?? "")) return [];
      const previous = texts[place - 1]?.join("");
      // A line may go on with the sentence of the one before, but hardly with a numeral.
      const opens =
        previous === undefined
          ? /^\|\|+$/.test(text.join("").replace(/[^\p{L}|]/gu, ""))
          : previous === "-" || ENDS_SENTENCE.test(previous);
      const where = opens
        ? "opening"
        : /^(a|the|one|my|your|his|her|our|that|this)$/i.test(previous ?? "")
          ? "after-article"
          : "other";
      return [
        { ...spelled, ...readStem(text.slice(0, at).join(""), text.slice(at + 1).join(""), shouting, language, where) },
      ];
    }),
  );
}

/** Where a word leaves I or l open, the sure cases of the same shape decide, if the font tells the two apart at all. */
export function settleStems(lines: Spelled[][][], language: string): void {
  const stems = lines.flatMap((words) => stemsIn(words, language));
  // In most fonts an l is a little taller, so all strokes of one height count together before those of one kind.
  const groupings = [
    ({ shape, kind }: Glyph): string => `${shape.height} ${kind.slanted}`,
    ({ kind }: Glyph): string => `${kind.id}`,
  ];
  const counts = new Map<string, Counts>();
  const countsOf = (key: string): Counts => remembered(counts, key, () => ({ I: 0, l: 0 }));
  const all: Counts = { I: 0, l: 0 };
  for (const { glyph, letter } of stems.filter(({ certainty }) => certainty === "sure")) {
    for (const each of [all, ...groupings.map((keyOf) => countsOf(keyOf(glyph)))]) each[letter]++;
  }
  const byShape = (own: Counts): keyof Counts | undefined => {
    const total = own.I + own.l;
    const letter = own.I > own.l ? "I" : "l";
    if (total < 2 || own[letter] < total * 0.98) return undefined;
    // It may be chance, in a font that draws both alike, that these were all the same letter.
    const chance = ((all[letter] + 0.5) / (all.I + all.l + 1)) ** total;
    return chance < 0.02 || total >= 20 ? letter : undefined;
  };
  for (const { glyph, token, letter, certainty } of stems) {
    const shaped =
      certainty === "sure" ? letter : groupings.map((keyOf) => byShape(countsOf(keyOf(glyph)))).find(Boolean);
    token.text = shaped ?? letter;
    if (!shaped && certainty === "open") token.confidence = Math.min(token.confidence, DOUBTFUL);
  }
}

/** An engine reads a rare O or 0 as either. Its word decides, unless that mixes letters and digits. */
export function settleZeros(lines: Spelled[][][]): void {
  for (const word of lines.flat()) {
    const text = word.map(({ token }) => token.text);
    for (const [at, { token }] of word.entries()) {
      if (token.text !== "O" && token.text !== "0") continue;
      const [before = ""] = /[\p{L}\d]*$/u.exec(text.slice(0, at).join("")) ?? [];
      const [after = ""] = /^[\p{L}\d]*/u.exec(text.slice(at + 1).join("")) ?? [];
      const others = (before + after).replace(/[O0]/g, "");
      if (token.text === "0" && /^\p{L}+$/u.test(others) && !/^0*(s|th|am|pm|[ck]?m|k?g)$/.test(after))
        token.text = "O";
      else if (token.text === "O" && /^\d+$/.test(others)) {
        if (others.length > 1 || before !== "") token.text = "0";
        else token.confidence = Math.min(token.confidence, DOUBTFUL);
      }
    }
  }
}

/** A model that does not know ß reads a B, which has no place at the end of a word, as in "Weiß" or "Straße". */
export function settleSharpS(lines: Spelled[][][]): void {
  for (const word of lines.flat()) {
    const text = word.map(({ token }) => token.text);
    for (const [at, { token }] of word.entries()) {
      if (token.text !== "B") continue;
      const marked = text.with(at, "\n").join("");
      if (!/\p{L}[aeiouäöü]\n(e[nrs]?)?(?!\p{L})/u.test(marked)) continue;
      Object.assign(token, { text: "ß", confidence: Math.min(token.confidence, DOUBTFUL) });
    }
  }
}

/** The two dots of an ï stand beside its stroke, and so are glyphs of their own, which read as apostrophes or as nothing. */
export function withDiaereses(word: Spelled[]): Spelled[] {
  const dotsOf = (stroke: Spelled, at: number): Spelled[] =>
    word.slice(Math.max(at - 2, 0), at + 3).filter(({ glyph: { kind, shape, x, y } }) => {
      const offset = x + shape.width / 2 - stroke.glyph.x - stroke.glyph.shape.width / 2;
      const isDot = kind.zone === "high" && shape.parts === 1 && shape.height < shape.width * 1.35;
      return isDot && Math.abs(offset) < kind.size * 0.25 && y < stroke.glyph.y + (stroke.glyph.shape.parts - 1) * 2;
    });
  const dots = word.flatMap((stroke, at) => {
    const own = /^[iı1|]$/.test(stroke.token.text) ? dotsOf(stroke, at) : [];
    if (own.length === 0 || own.length + stroke.glyph.shape.parts !== 3) return [];
    stroke.token.text = "ï";
    return own;
  });
  return word.filter((each) => !dots.includes(each));
}
