import type { Glyph, GlyphLine } from "../glyphs/glyph-set.ts";
import { median } from "../glyphs/measures.ts";

/** Letters whose capital is the same shape, only larger, so that an engine has to guess which it is. */
const TWINS = /^[cosuvwxzвгжзиклмнопстхцчшщъьэюя]+$/i;
/** Small letters that no capital resembles, and that rise no higher than an x. */
const PLAINLY_SMALL = /^[aemnrае]$/;
const FEWEST_REFERENCES = 2;

/** Gives a function that sets the case of a label in this line by its glyph's height beside the line's small letters. */
export function caseByHeight(
  { glyphs, baseline }: GlyphLine,
  settledLabel: (glyph: Glyph) => string | undefined,
): (glyph: Glyph, label: string, startsWord: boolean) => string {
  const rise = ({ y }: Glyph): number => baseline - y - 1;
  const risesOf = (fits: (label: string) => boolean): number[] =>
    glyphs.filter((glyph) => fits(settledLabel(glyph) ?? "")).map(rise);
  const plain = risesOf((label) => PLAINLY_SMALL.test(label));
  const smallTwins = risesOf((label) => TWINS.test(label) && label === label.toLowerCase());
  // Twins may be misread themselves, so they count only where they are most of the line.
  const references = plain.length >= FEWEST_REFERENCES || smallTwins.length * 2 < glyphs.length ? plain : smallTwins;
  const smallHeight = median(references);
  return (glyph, label, startsWord) => {
    if (references.length < FEWEST_REFERENCES || glyph.shape.parts > 1 || !TWINS.test(label)) return label;
    const height = rise(glyph) / smallHeight;
    if (height < 1.1) return label.toLowerCase();
    // Inside a word, or with several letters, the height may be that of a letter that touches it.
    return height > 1.22 && startsWord && label.length === 1 ? label.toUpperCase() : label;
  };
}
