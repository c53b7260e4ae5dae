import { bigEndian } from "../../../base/bytes/byte-source.ts";
import type { RunningCrc } from "../../../base/bytes/running-crc.ts";
import { children, type Element, numberIn, vintValue, vintWidth } from "../ebml.ts";
import { ID } from "../matroska.ts";
import { frameBounds, LACING } from "../matroska-laces.ts";
import { damageAt, type Piece } from "./pieces.ts";

/** A simple block or a block group, as it lies in a read buffer. Times are in its file's ticks. */
export type Block = {
  piece: Piece;
  track: number;
  time: number;
  duration: number | undefined;
  isKey: boolean;
  /** Where in the buffer the track's number starts, and where the time that follows it does. */
  trackAt: number;
  timeAt: number;
  /** Where each frame starts, and then where the last one ends. */
  bounds: number[];
  /** The CRC-32 of a large block's frames, where its cluster's was checked. */
  sum: number | undefined;
};

const KEY_FRAME = 0x80;

export function parseBlock(piece: Piece, clusterTime: number): Block {
  const { bytes } = piece;
  const group = piece.id === ID.blockGroup ? children(bytes, piece) : undefined;
  const block = group ? onlyBlock(piece, group) : piece;
  const trackAt = block.dataStart;
  const width = vintWidth(bytes[trackAt] ?? 0);
  const timeAt = trackAt + width;
  const flags = bytes[timeAt + 2] ?? 0;
  const bounds = frameBounds(bytes, timeAt + 3, block.end, flags & LACING.mask);
  if (width > 8 || !bounds) throw damageAt(piece.base + piece.start);
  const duration = group?.find(({ id }) => id === ID.blockDuration);
  return {
    piece,
    track: vintValue(bytes, trackAt, width),
    time: clusterTime + ((bigEndian(bytes, timeAt, 2) << 16) >> 16),
    duration: numberIn(bytes, duration),
    isKey: group ? group.every(({ id }) => id !== ID.referenceBlock) : (flags & KEY_FRAME) !== 0,
    trackAt,
    timeAt,
    bounds,
    sum: undefined,
  };
}

/** Adds a piece, or its copy, which is at `at` in `bytes` and may have another track and time. */
export function addToSum(crc: RunningCrc, { start, end }: Piece, bytes: Uint8Array, at: number, block?: Block): void {
  let rest = start;
  if (block?.sum !== undefined) {
    const frames = block.bounds[0] as number;
    rest = block.bounds.at(-1) as number;
    crc.add(bytes, at, at + frames - start);
    crc.addSummed(block.sum, rest - frames);
  }
  crc.add(bytes, at + rest - start, at + end - start);
}

function onlyBlock(piece: Piece, group: readonly Element[]): Element {
  const [block, second] = group.filter(({ id }) => id === ID.block);
  if (!block || second || group.at(-1)?.end !== piece.end) throw damageAt(piece.base + piece.start);
  return block;
}
