import { bigEndianBytes, joinBytes } from "../../../base/bytes/build.ts";
import { ascii, type ByteSource } from "../../../base/bytes/byte-source.ts";
import type { FileEdit } from "../../../base/bytes/file-edit.ts";
import { boxBytes, changed, childBox, type HeldBox, inside, tailOf } from "../box-tree.ts";
import { isPadding, readBoxes } from "../mp4.ts";
import { sameBytes } from "../packet.ts";
import { UnusualFile } from "../unusual.ts";
import { arrange, type Block, differences, heaviest, type Room } from "./arrange.ts";

// The index keeps its start, and has the padding behind it or the end of the file to grow into. Its boxes are placed so
// that the large ones, the sample tables and a cover, move only if they must. Padding fills the gaps.

export type MovieFile = { movie: HeldBox; room: Room; isQuickTime: boolean };

const HEAD = 8;
const LARGEST_MOVIE = 128 * 1024 * 1024;
const MOST_BOXES = 256;
/** The boxes that hold what an edit changes. */
const HOLDERS = /^(moov|trak|mdia|udta|meta|ilst)$/;
const DEEPEST = 5;

/** Throws `UnusualFile` unless the file is whole, and has one plain index. */
export async function readMovie(source: ByteSource): Promise<MovieFile> {
  const at = (await readBoxes(source, undefined, "moov")).length - 1;
  const boxes = await readBoxes(source, undefined, "moof");
  const [place, start] = [boxes[at], boxes[at - 1]?.end ?? 0];
  const isPlain = place?.type === "moov" && place.dataStart === start + HEAD && place.end - start <= LARGEST_MOVIE;
  const later = boxes.slice(at + 1);
  if (!isPlain || later.some(({ type }) => /^moo[fv]$/.test(type)) || boxes.at(-1)?.end !== source.size) {
    throw new UnusualFile("The file is in fragments, or is not whole");
  }
  const movie = { type: "moov", data: await source.read(place.dataStart, place.end - place.dataStart) };
  if (inside(movie)[0]?.type !== "mvhd" || tailOf(movie).length > 0 || !isOrderly(movie)) {
    throw new UnusualFile("The index is damaged, or of a rare kind");
  }
  const wall = later.findIndex((each) => !isPadding(each));
  const end = wall < 0 ? source.size : (later[wall - 1] ?? place).end;
  const brand = boxes[0]?.type === "ftyp" ? ascii(await source.read(boxes[0].dataStart, 4), 0, 4) : "qt  ";
  return { movie, room: { start, end, grows: wall < 0 }, isQuickTime: brand === "qt  " };
}

/** Encrypted tracks and items may point into the index, where bytes move. */
function isOrderly(parent: HeldBox, depth = 0): boolean {
  if (/^(mvex|cmov|iloc)$/.test(parent.type)) return false;
  if (parent.type === "minf") return !childBox(childBox(parent, "stbl"), "saio");
  if (!HOLDERS.test(parent.type)) return true;
  const [boxes, tail] = [inside(parent), tailOf(parent)];
  const isWhole = tail.length < HEAD && tail.every((byte) => byte === 0);
  return isWhole && depth < DEEPEST && boxes.length <= MOST_BOXES && boxes.every((each) => isOrderly(each, depth + 1));
}

export async function placeMovie(
  source: ByteSource,
  { movie: old, room }: MovieFile,
  movie: HeldBox,
): Promise<FileEdit> {
  if (sameBytes(old.data, movie.data)) return { patches: [], size: source.size };
  const first = room.start + HEAD;
  const homes = leafStarts(old, first);
  const best = heaviest(
    [movie, withoutPadding(movie)].flatMap((each) => {
      const boxes = inside(each).filter((box) => !isPadding(box));
      const placed = arrange(
        boxes.map((box, at) => blockOf(box, homes[at])),
        { ...room, start: first },
        HEAD,
      );
      return placed ? [{ ...placed, boxes }] : [];
    }),
  );
  if (!best) throw new UnusualFile("The index has no room");
  let end = first;
  const parts = best.boxes.flatMap((box, at) => {
    const gap = (best.starts[at] ?? end) - end;
    end += gap + HEAD + box.data.length;
    return [...padding(gap, gap), boxBytes([box])];
  });
  // Of the padding behind it, which may be large, only what the index has left is cleared.
  const cleared = Math.min(best.end, Math.max(first + old.data.length, end) + 2 * HEAD) - end;
  const fresh = joinBytes([bigEndianBytes(end - room.start), "moov", ...parts, ...padding(best.end - end, cleared)]);
  const patches = differences(room.start, await source.read(room.start, fresh.length), fresh);
  return { patches, size: Math.max(source.size, best.end) };
}

/** The first `written` bytes of a box of zeros. */
function padding(length: number, written: number): Uint8Array[] {
  if (length >= 2 ** 32) throw new UnusualFile("The padding is too large");
  return length > 0 ? [joinBytes([bigEndianBytes(length), "free"]), new Uint8Array(written - HEAD)] : [];
}

/** Where in the file the largest leaf of each of the index's boxes lies. */
function leafStarts(movie: HeldBox, start: number): number[] {
  return inside(movie)
    .filter((box) => !isPadding(box))
    .map((box) => start + box.data.byteOffset - movie.data.byteOffset - HEAD + largestLeaf(box).offset);
}

function blockOf(box: HeldBox, leafStart: number | undefined): Block {
  const { offset, weight } = largestLeaf(box);
  return { length: HEAD + box.data.length, home: leafStart === undefined ? undefined : leafStart - offset, weight };
}

function largestLeaf(parent: HeldBox): { offset: number; weight: number } {
  const boxes = HOLDERS.test(parent.type) ? inside(parent) : [];
  const leaves = boxes.flatMap((box) => {
    const { offset, weight } = largestLeaf(box);
    return isPadding(box) ? [] : [{ offset: box.data.byteOffset - parent.data.byteOffset + offset, weight }];
  });
  return heaviest(leaves) ?? { offset: 0, weight: HEAD + parent.data.length };
}

function withoutPadding(parent: HeldBox): HeldBox {
  if (!HOLDERS.test(parent.type)) return parent;
  return changed(parent, [], (boxes) => boxes.filter((box) => !isPadding(box)).map(withoutPadding));
}
