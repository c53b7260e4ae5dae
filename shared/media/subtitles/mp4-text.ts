import { bigEndianBytes, joinBytes } from "../../base/bytes/build.ts";
import { bigEndian } from "../../base/bytes/byte-source.ts";
import { box, boxBytes } from "../containers/box-tree.ts";
import { type Emphasis, formatMarkup, type Piece, parseMarkup, WORD_JOINER } from "./markup.ts";

// A sample of MP4's text (3GPP TS 26.245) is a length, plain text, and boxes that style stretches of it.

const FACES: Record<Emphasis, number> = { b: 1, i: 2, u: 4 };
const STYLE_BYTES = 12;
const STYL = 0x7374796c;
const WHITE = 0xffffff;
/** Four bytes each still fit the sample's 16-bit length. */
const MOST_CHARACTERS = 16_000;

/** The font, the face, the size and the colour, which are ffmpeg's. */
const fontBytes = (face: number): number[] => [0, 1, face, 16, 255, 255, 255, 255];

/** Nothing in a sample is markup, so text needs no joiner to keep it from passing for some. */
const GUARD = new RegExp(`(?<=[<{\\\\])${WORD_JOINER}`, "g");

export function mp4TextSample(markup: string): Uint8Array {
  let characters: string[] = [];
  const styles: number[][] = [];
  let face = 0;
  for (const piece of parseMarkup(markup).pieces) {
    if (typeof piece !== "string") {
      face = piece.on ? face | FACES[piece.emphasis] : face & ~FACES[piece.emphasis];
      continue;
    }
    const from = characters.length;
    characters = characters.concat([...piece.replace(GUARD, "")]).slice(0, MOST_CHARACTERS);
    if (face !== 0 && characters.length > from) {
      styles.push([...bigEndianBytes(from, 2), ...bigEndianBytes(characters.length, 2), ...fontBytes(face)]);
    }
  }
  const text = new TextEncoder().encode(characters.join(""));
  const styling = styles.length > 0 ? [box("styl", bigEndianBytes(styles.length, 2), styles.flat())] : [];
  return joinBytes([bigEndianBytes(text.length, 2), text, boxBytes(styling)]);
}

export const textInMp4Sample = (sample: Uint8Array): Uint8Array => sample.subarray(2, 2 + bigEndian(sample, 0, 2));

/** `text` is the sample's, decoded. With `keepsColours`, they become the font tags that SRT players know. */
export function markupFromMp4Sample(sample: Uint8Array, text: string, keepsColours: boolean): string {
  const characters = [...text];
  const table = styleTable(sample);
  const pieces: Piece[] = [];
  let done = 0;
  for (let at = 0; at + STYLE_BYTES <= table.length; at += STYLE_BYTES) {
    const from = Math.max(bigEndian(table, at, 2), done);
    const to = bigEndian(table, at + 2, 2);
    if (to <= from || from >= characters.length) continue;
    const faces = (Object.keys(FACES) as Emphasis[]).filter((each) => bigEndian(table, at + 6, 1) & FACES[each]);
    const colour = keepsColours ? bigEndian(table, at + 8, 3) : WHITE;
    const run = characters.slice(from, to).join("");
    pieces.push(
      characters.slice(done, from).join(""),
      ...faces.map((emphasis) => ({ emphasis, on: true })),
      colour === WHITE ? run : `<font color="#${colour.toString(16).padStart(6, "0")}">${run}</font>`,
      ...faces.map((emphasis) => ({ emphasis, on: false })),
    );
    done = to;
  }
  // Some muxers leave SRT's tags in the text, and players obey them.
  const written = formatMarkup({ top: false, pieces: [...pieces, characters.slice(done).join("")] });
  return table.length > 0 ? written : written.replace(GUARD, "");
}

function styleTable(sample: Uint8Array): Uint8Array {
  for (let at = 2 + bigEndian(sample, 0, 2); at + 10 <= sample.length; ) {
    const size = bigEndian(sample, at, 4);
    if (size < 8) break;
    if (bigEndian(sample, at + 4, 4) === STYL) return sample.subarray(at + 10, at + size);
    at += size;
  }
  return new Uint8Array(0);
}
