import { ascii, type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";

export type Box = { type: string; dataStart: number; end: number };

// A fragmented film has two top-level boxes every few seconds.
const MOST_BOXES = 50_000;

export const isBoxType = (type: string): boolean => /^[\w ©]{4}$/.test(type);

/** The boxes directly inside `parent`, or at the top of the file. The last may claim to end past it, or be the first of type `last`. */
export async function readBoxes(source: ByteSource, parent?: Box, last?: string): Promise<Box[]> {
  const boxes: Box[] = [];
  const limit = parent?.end ?? source.size;
  for (let at = parent?.dataStart ?? 0; at + 8 <= limit && boxes.length < MOST_BOXES; ) {
    const box = await readBoxHeader(source, at, limit);
    if (box.end - at < 8 || !isBoxType(box.type)) break;
    boxes.push(box);
    if (box.type === last) break;
    at = box.end;
  }
  return boxes;
}

/** A box without a size reaches to `limit`. */
export async function readBoxHeader(source: ByteSource, at: number, limit: number): Promise<Box> {
  const header = await source.read(at, 16);
  const shortSize = bigEndian(header, 0, 4);
  const size = shortSize === 1 ? bigEndian(header, 8, 8) : shortSize === 0 ? limit - at : shortSize;
  return { type: ascii(header, 4, 4), dataStart: at + (shortSize === 1 ? 16 : 8), end: at + size };
}

export async function findBoxes(source: ByteSource, parent: Box | undefined, type: string): Promise<Box[]> {
  return (await readBoxes(source, parent)).filter((box) => box.type === type);
}

export async function boxAt(source: ByteSource, parent: Box, ...path: string[]): Promise<Box | undefined> {
  let box: Box | undefined = parent;
  for (const type of path) box = box && (await findBoxes(source, box, type))[0];
  return box;
}

export const looksLikeMp4 = (head: Uint8Array): boolean => /^(ftyp|moov|mdat|free|skip|wide)$/.test(ascii(head, 4, 4));

export const isPadding = ({ type }: { type: string }): boolean => type === "free" || type === "skip";

/** A three-letter code in the fifteen bits of a media header. */
export const packedLanguage = (code: string): number =>
  [...code].reduce((sum, letter) => sum * 32 + letter.charCodeAt(0) - 0x60, 0);
