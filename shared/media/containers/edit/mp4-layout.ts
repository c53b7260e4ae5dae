import { bigEndianBytes, joinBytes } from "../../../base/bytes/build.ts";
import { ascii, type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import type { FileEdit } from "../../../base/bytes/file-edit.ts";
import { box, boxBytes, changed, childBox, type HeldBox, inside, tailOf } from "../box-tree.ts";
import { isBoxType, isPadding, readBoxes } from "../mp4.ts";
import { sameBytes } from "../packet.ts";
import { UnusualFile } from "../unusual.ts";
import { arrange, type Block, differences, heaviest, type Room } from "./arrange.ts";

// The index keeps its start, and has the padding behind it or the end of the file to grow into. Its boxes are placed so
// that the large ones, the sample tables and a cover, move only if they must. Padding fills the gaps.

export type MovieFile = { movie: HeldBox; room: Room; isQuickTime: boolean; takesMore: boolean };

const HEAD = 8;
const LARGEST_MOVIE = 128 * 1024 * 1024;
const MOST_BOXES = 256;
/** The boxes that hold what an edit changes. */
const HOLDERS = /^(moov|trak|mdia|udta|meta|ilst)$/;
const DEEPEST = 5;

/** Throws `UnusualFile` unless the file is whole, and has one plain index. */
export async function readMovie(source: ByteSource): Promise<MovieFile> {
  const boxes = await readBoxes(source, undefined, "moof");
  const at = boxes.findIndex(({ type }) => type === "moov");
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
  // A last box without a size would take in what follows, and a camera's own last box is found from the file's end.
  const lastHead = await source.read(boxes.at(-2)?.end ?? 0, HEAD);
  const takesMore = wall < 0 || (bigEndian(lastHead, 0, 4) > 0 && /^(mdat|free|skip)$/.test(ascii(lastHead, 4, 4)));
  return { movie, room: { start, end, grows: wall < 0 }, isQuickTime: brand === "qt  ", takesMore };
}

/** Encrypted tracks and items may point into the index, where bytes move. */
function isOrderly(parent: HeldBox, depth = 0): boolean {
  if (/^(mvex|cmov|iloc)$/.test(parent.type)) return false;
  if (parent.type === "minf") return !childBox(childBox(parent, "stbl"), "saio");
  if (!HOLDERS.test(parent.type)) return true;
  const [boxes, tail] = [inside(parent), tailOf(parent)];
  const isNamed = /^(udta|meta|ilst)$/.test(parent.type) || boxes.every(({ type }) => isBoxType(type));
  const isWhole = isNamed && tail.length < HEAD && tail.every((byte) => byte === 0);
  return isWhole && depth < DEEPEST && boxes.length <= MOST_BOXES && boxes.every((each) => isOrderly(each, depth + 1));
}

export async function placeMovie(
  source: ByteSource,
  { movie: old, room, takesMore }: MovieFile,
  movie: HeldBox,
): Promise<FileEdit> {
  if (sameBytes(old.data, movie.data)) return { patches: [], size: source.size };
  const first = room.start + HEAD;
  const homes = leafStarts(old, first);
  const best = heaviest(
    [movie, withoutPadding(movie)].flatMap((form) => {
      const boxes = inside(form).filter((each) => !isPadding(each));
      const placed = arrange(
        boxes.map((each, at) => blockOf(each, homes[at])),
        { ...room, start: first },
        HEAD,
      );
      return placed ? [{ ...placed, boxes }] : [];
    }),
  );
  if (!best) throw new UnusualFile("The index has no room");
  let end = first;
  const parts = best.boxes.flatMap((each, at) => {
    const gap = (best.starts[at] ?? end) - end;
    end += gap + HEAD + each.data.length;
    return [...padding(gap, gap), boxBytes([each])];
  });
  // Of the padding behind it, which may be large, only what the index has left is cleared.
  const cleared = Math.min(best.end, Math.max(first + old.data.length, end) + 2 * HEAD) - end;
  const fresh = joinBytes([bigEndianBytes(end - room.start), "moov", ...parts, ...padding(best.end - end, cleared)]);
  const behind = await source.read(first + old.data.length, fresh.length - HEAD - old.data.length);
  const patches = differences(room.start, joinBytes([await source.read(room.start, HEAD), old.data, behind]), fresh);
  if (best.end > source.size || !takesMore) return { patches, size: Math.max(source.size, best.end) };
  return { patches: [...patches, { offset: source.size, bytes: boxBytes([box("free")]) }], size: source.size + HEAD };
}

/** The first `written` bytes of a box of zeros. */
function padding(length: number, written: number): Uint8Array[] {
  if (length >= 2 ** 32) throw new UnusualFile("The padding is too large");
  return length > 0 ? [joinBytes([bigEndianBytes(length), "free"]), new Uint8Array(written - HEAD)] : [];
}

/** Where in the file the largest leaf of each of the index's boxes lies. */
function leafStarts(movie: HeldBox, start: number): number[] {
  return inside(movie)
    .filter((each) => !isPadding(each))
    .map((each) => start + each.data.byteOffset - movie.data.byteOffset - HEAD + largestLeaf(each).offset);
}

function blockOf(each: HeldBox, leafStart: number | undefined): Block {
  const { offset, weight } = largestLeaf(each);
  return { length: HEAD + each.data.length, home: leafStart === undefined ? undefined : leafStart - offset, weight };
}

function largestLeaf(parent: HeldBox): { offset: number; weight: number } {
  const boxes = HOLDERS.test(parent.type) ? inside(parent) : [];
  const leaves = boxes.flatMap((each) => {
    const { offset, weight } = largestLeaf(each);
    return isPadding(each) ? [] : [{ offset: each.data.byteOffset - parent.data.byteOffset + offset, weight }];
  });
  return heaviest(leaves) ?? { offset: 0, weight: HEAD + parent.data.length };
}

function withoutPadding(parent: HeldBox): HeldBox {
  if (!HOLDERS.test(parent.type)) return parent;
  return changed(parent, [], (boxes) => boxes.filter((each) => !isPadding(each)).map(withoutPadding));
}
