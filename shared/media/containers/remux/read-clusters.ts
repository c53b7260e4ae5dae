import { littleEndian } from "../../../base/bytes/byte-source.ts";
import type { Crc32 } from "../../../base/bytes/crc32.ts";
import { RunningCrc } from "../../../base/bytes/running-crc.ts";
import { formatPosition } from "../../../base/text/units.ts";
import { type Element, numberIn } from "../ebml.ts";
import { ID } from "../matroska.ts";
import { UnusualFile, WrongChecksum } from "../unusual.ts";
import { addToSum, type Block, parseBlock } from "./block.ts";
import type { Input } from "./input.ts";
import { Cutter, chunksOf, damageAt, type Piece } from "./pieces.ts";

/** A cluster's time, and which of the optional elements it has. */
export type ClusterHead = { time: number; hasCrc: boolean; hasPosition: boolean; hasPreviousSize: boolean };

/** `unknown` is a child of a cluster that playfit does not know, and `section` an element of the top level. */
export type Item =
  | { kind: "cluster"; head: ClusterHead }
  | { kind: "block"; block: Block }
  | { kind: "unknown"; piece: Piece }
  | { kind: "section"; place: Element };

/** Some items, and where in the file they end. The items are only lent, until the next batch. */
export type Batch = { items: Item[]; reached: number };

/** From this size, it is quicker to sum a block once and use that for both the old cluster and the new. */
const WORTH_ITS_OWN_SUM = 8192;

/** Both name tracks by their numbers. */
const LEFT_TO_FFMPEG: number[] = [ID.silentTracks, 0xaf];

/**
 * All that follows the header, in order. Unlike the readers that look for one track, it accounts for every byte, and
 * throws at any damage. With `crc32`, a wrong checksum is damage too.
 */
export async function* readClusters(input: Input, crc32?: Crc32): AsyncGenerator<Batch> {
  let items: Item[] = [];
  let head: ClusterHead | undefined;
  let check: { stated: number; sum: RunningCrc } | undefined;
  let clusterStart = 0;

  const endCluster = (): void => {
    if (check && check.sum.settle() !== check.stated) {
      const seconds = ((head?.time || 0) * input.nanosecondsPerTick) / 1e9;
      throw new WrongChecksum(`The checksum at ${formatPosition(seconds)} is wrong`);
    }
    check = undefined;
  };

  const onTopLevel = ({ id, base, start, dataStart, end }: Piece): void => {
    endCluster();
    clusterStart = base + dataStart;
    if (id === ID.cluster) head = { time: Number.NaN, hasCrc: false, hasPosition: false, hasPreviousSize: false };
    else items.push({ kind: "section", place: { id, start: base + start, dataStart: clusterStart, end: base + end } });
  };

  const onChild = (piece: Piece, cluster: ClusterHead): void => {
    const { id, bytes, base, start, dataStart, end } = piece;
    const block = id === ID.simpleBlock || id === ID.blockGroup ? parseBlock(piece, cluster.time) : undefined;
    if (check && crc32) {
      if (block && end - start >= WORTH_ITS_OWN_SUM)
        block.sum = crc32(bytes.subarray(block.bounds[0], block.bounds.at(-1)));
      addToSum(check.sum, piece, bytes, start, block);
    }
    if (block) {
      if (!Number.isSafeInteger(block.time) || !input.numbers.has(block.track)) throw damageAt(base + start);
      items.push({ kind: "block", block });
    } else if (id === ID.clusterTimestamp) {
      if (!Number.isNaN(cluster.time)) throw damageAt(base + start);
      cluster.time = numberIn(bytes, piece) as number;
      if (!Number.isSafeInteger(cluster.time)) throw damageAt(base + start);
      items.push({ kind: "cluster", head: cluster });
    } else if (id === ID.crc) {
      if (base + start !== clusterStart || end - dataStart !== 4) throw damageAt(base + start);
      cluster.hasCrc = true;
      if (crc32) check = { stated: littleEndian(bytes, dataStart, 4), sum: new RunningCrc(crc32) };
    } else if (id === ID.clusterPosition) cluster.hasPosition = true;
    else if (id === ID.previousSize) cluster.hasPreviousSize = true;
    else if (LEFT_TO_FFMPEG.includes(id)) throw new UnusualFile("A cluster has silent tracks or encrypted blocks");
    else if (id !== ID.void) items.push({ kind: "unknown", piece });
  };

  const cutter = new Cutter(input.firstCluster, (piece, isInCluster) =>
    isInCluster && head ? onChild(piece, head) : onTopLevel(piece),
  );
  for await (const chunk of chunksOf(input.source, input.firstCluster, input.source.size)) {
    for (const reached of cutter.push(chunk)) {
      check?.sum.settle();
      yield { items, reached };
      items = [];
    }
  }
  cutter.finish();
  endCluster();
}
