import { type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { findNext } from "./buffered-source.ts";
import { child, type Element, elementAt, numberIn, readElement, vintValue, vintWidth } from "./ebml.ts";
import { ID } from "./matroska.ts";
import { LACING } from "./matroska-laces.ts";
import { CUT_SHORT, type Damage, GARBAGE, LARGEST_PACKET } from "./packet.ts";

/** Times are in the file's ticks. `offset` is where the block, or its group, starts in the file. */
export type MatroskaBlock = { offset: number; time: number; duration?: number; laced: boolean; data: Uint8Array };

const TOP_LEVEL: number[] = [ID.seekHead, ID.info, ID.tracks, ID.cues, ID.chapters, ID.attachments, ID.tags];
const FILLERS: number[] = [ID.void, ID.crc, ID.clusterPosition, ID.previousSize, ID.silentTracks];
/** Enough for the headers of a group and of its block, and the track number. */
const PEEK = 32;

/** Reads a block or a block group if it belongs to `track`. Those of other tracks cost only their headers. */
export async function readBlock(
  source: ByteSource,
  element: Element,
  track: number,
  clusterTime: number,
): Promise<MatroskaBlock | undefined> {
  const size = element.end - element.dataStart;
  const isGroup = element.id === ID.blockGroup;
  if ((!isGroup && element.id !== ID.simpleBlock) || size > LARGEST_PACKET || element.end > source.size) {
    return undefined;
  }
  const head = await source.read(element.dataStart, PEEK);
  const first = isGroup ? elementAt(head, 0) : { id: ID.block, dataStart: 0 };
  if (first?.id === ID.block && trackAt(head, first.dataStart) !== track) return undefined;

  const bytes = await source.read(element.dataStart, size);
  const block = isGroup ? child(bytes, undefined, ID.block) : { dataStart: 0, end: size };
  if (!block || trackAt(bytes, block.dataStart) !== track) return undefined;
  const timeAt = block.dataStart + vintWidth(bytes[block.dataStart] ?? 0);
  return {
    offset: element.start,
    time: clusterTime + ((bigEndian(bytes, timeAt, 2) << 16) >> 16),
    duration: isGroup ? numberIn(bytes, child(bytes, undefined, ID.blockDuration)) : undefined,
    laced: (bigEndian(bytes, timeAt + 2, 1) & LACING.mask) !== 0,
    data: bytes.subarray(timeAt + 3, block.end),
  };
}

const trackAt = (bytes: Uint8Array, at: number): number => vintValue(bytes, at, vintWidth(bytes[at] ?? 0));

/**
 * The blocks of one track from the cluster at `from` up to `to`. It steps into clusters without relying on their
 * size, which live recordings leave unknown, and after damage it goes on at the next cluster.
 */
export async function* walkBlocks(
  source: ByteSource,
  track: number,
  from: number,
  to: number,
): AsyncGenerator<MatroskaBlock | Damage> {
  const limit = Math.min(to, source.size);
  let clusterTime = 0;
  let clusterEnd = 0;
  for (let at = from; at < limit; ) {
    const element = await readElement(source, at);
    if (element?.id === ID.cluster) {
      clusterEnd = element.end;
      at = element.dataStart;
    } else if (element && element.end <= source.size && belongs(element, clusterEnd)) {
      if (element.id === ID.clusterTimestamp) {
        const width = Math.min(8, element.end - element.dataStart);
        clusterTime = bigEndian(await source.read(element.dataStart, 8), 0, width);
      }
      const block = await readBlock(source, element, track, clusterTime);
      if (block) yield block;
      at = element.end;
    } else {
      const next = await findNext(source, at + 1, 4, isClusterStart, limit);
      // Nothing of the track is lost if only what follows the last cluster is broken.
      if (next === undefined && element && TOP_LEVEL.includes(element.id)) return;
      yield { damaged: next === undefined && to > source.size ? CUT_SHORT : GARBAGE };
      if (next === undefined) return;
      at = next;
    }
  }
  if (to > source.size && (to !== Infinity || (clusterEnd > source.size && clusterEnd !== Infinity))) {
    yield { damaged: CUT_SHORT };
  }
}

function belongs({ id, start, end }: Element, clusterEnd: number): boolean {
  const isContent = id === ID.simpleBlock || id === ID.blockGroup || id === ID.clusterTimestamp || FILLERS.includes(id);
  if (start < clusterEnd && isContent) return end <= clusterEnd;
  return id === ID.void || TOP_LEVEL.includes(id);
}

const isClusterStart = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === 0x1f && bigEndian(bytes, at, 4) === ID.cluster;
