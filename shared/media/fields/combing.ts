/** A frame's brightness with all of its lines. It may be narrowed, which also calms its grain. */
export type Luma = { width: number; pixels: Uint8Array };

/**
 * What a frame shows of its two fields:
 * - `w` they are one whole picture, and a new one
 * - `s`, `z` they are split: the top or the bottom one belongs with a field of the frame before
 * - `t`, `b` each is a moment of its own, the top or the bottom one first
 * - `i` the same, in an order that does not show
 * - `.` nothing, since too little moves
 */
export type FieldMark = "w" | "s" | "z" | "t" | "b" | "i" | ".";

const BLOCK = 8;
/** In steps of brightness for each pixel of a block. Less is grain, and is not seen as a comb. */
const FAINTEST_COMB = 0.75;
/** In the same steps, summed over a frame's blocks: about two blocks with a clear comb. */
const LEAST_COMBING = 20;
/** Fields from one moment leave less than this share of the comb that fields from two have. */
const CLEAN = 0.2;
/** Fields that lie further apart in time comb at least this much more. */
const ORDER_SHOWS = 1.15;
/** Whole pictures comb alike with either earlier field. */
const LOPSIDED = 3;
/** By chance, grain combs a block by up to this share of its strength. */
const CHANCE = 0.6;

/**
 * Weaves each field with its own frame's other field, and with the one of the frame before. Fine detail and grain look
 * the same in all three weaves, so only their differences count.
 */
export function fieldMark(before: Luma, frame: Luma): FieldMark {
  const { width, pixels } = frame;
  const earlier = before.pixels;
  let own = 0;
  let withEarlierBottom = 0;
  let withEarlierTop = 0;
  for (let line = 0; (line + BLOCK + 2) * width <= pixels.length; line += BLOCK) {
    for (let left = 0; left + BLOCK <= width; left += BLOCK) {
      const corner = line * width + left;
      const motion = changeIn(earlier, pixels, corner, width);
      if (motion < FAINTEST_COMB) continue;
      const same = combIn(pixels, pixels, corner, width, motion);
      const bottom = combIn(pixels, earlier, corner, width, motion);
      const top = combIn(earlier, pixels, corner, width, motion);
      // Stripes that are stronger than all that moves are part of the picture.
      if (Math.min(same, bottom, top) > motion * 2) continue;
      own += Math.max(same - FAINTEST_COMB, 0);
      withEarlierBottom += Math.max(bottom - FAINTEST_COMB, 0);
      withEarlierTop += Math.max(top - FAINTEST_COMB, 0);
    }
  }

  const less = Math.min(withEarlierBottom, withEarlierTop);
  const more = Math.max(withEarlierBottom, withEarlierTop);
  if (less >= LEAST_COMBING && own < less * CLEAN) return more < less * LOPSIDED ? "w" : ".";
  if (own < LEAST_COMBING || more < own / 2) return ".";
  if (less < own * CLEAN) return withEarlierBottom < withEarlierTop ? "s" : "z";
  if (own < less / 2) return ".";
  if (more < Math.max(less, own) * ORDER_SHOWS) return "i";
  return withEarlierBottom < withEarlierTop ? "t" : "b";
}

function changeIn(before: Uint8Array, after: Uint8Array, corner: number, width: number): number {
  let sum = 0;
  for (let row = 0, start = corner; row < BLOCK; row++, start += width) {
    for (let at = start; at < start + BLOCK; at++) sum += Math.abs((after[at] as number) - (before[at] as number));
  }
  return sum / BLOCK ** 2;
}

/** How much more a line differs from the next than from the one after that. Edges, slopes and grain give 0 or less. */
function combIn(top: Uint8Array, bottom: Uint8Array, corner: number, width: number, motion: number): number {
  let near = 0;
  let far = 0;
  for (let row = 0, start = corner; row < BLOCK; row += 2, start += 2 * width) {
    for (let at = start; at < start + BLOCK; at++) {
      const first = top[at] as number;
      const second = bottom[at + width] as number;
      const third = top[at + 2 * width] as number;
      near += Math.abs(first - second) + Math.abs(second - third);
      far += 2 * Math.abs(first - third);
    }
  }
  // Grain is no stronger than the change between two frames, nor than that within a field.
  return (near - far) / BLOCK ** 2 - CHANCE * Math.min(motion, far / BLOCK ** 2);
}
