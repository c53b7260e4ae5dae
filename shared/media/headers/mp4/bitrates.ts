import { sum } from "es-toolkit";
import { type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import { rowCount } from "../../containers/mp4-samples.ts";
import { known, sure } from "../unsure.ts";
import type { Track } from "./track.ts";
import { isWhole, type Node, nodeAt, wholeData } from "./tree.ts";

/** Stated averages are rounded, and so miss the size of the media by a little. */
const ROUNDING = 2e-5;

const tableOf = ({ table }: Track, type: string): Node => known(nodeAt(table, type), "a damaged index");

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The sum of the lengths of a track's packets, in its ticks. */
export async function playedTicks(source: ByteSource, track: Track): Promise<number> {
  const stts = await wholeData(source, tableOf(track, "stts"));
  const view = viewOf(stts);
  let [packets, ticks] = [0, 0];
  for (let row = 0, rows = rowCount(stts, 8); row < rows; row++) {
    const [count, length] = [view.getUint32(8 + row * 8), view.getInt32(12 + row * 8)];
    sure(length >= 0, "times that run backwards");
    packets += count;
    ticks += count * length;
  }
  sure(packets === track.count, "a damaged index");
  return ticks;
}

async function exactBytes(source: ByteSource, track: Track): Promise<number> {
  const view = viewOf(await wholeData(source, tableOf(track, "stsz")));
  const fixed = view.getUint32(4);
  let bytes = fixed * track.count;
  for (let row = 0; !fixed && row < track.count; row++) bytes += view.getUint32(12 + row * 4);
  return bytes;
}

/**
 * Each track's bits a second. ffprobe adds up the sizes of all packets, which in a long film are megabytes of tables.
 * Those are not read where the `stated` averages account for the whole of the media, as no guess would.
 */
export async function bitratesOf(
  source: ByteSource,
  tracks: readonly { track: Track; stated?: number }[],
  mediaBytes: number,
): Promise<number[]> {
  const isSpared = ({ track, stated }: (typeof tracks)[number]): boolean => {
    const sizes = tableOf(track, "stsz");
    return Boolean(stated) && !isWhole(sizes) && bigEndian(sizes.data, 4, 4) === 0;
  };
  const bytes: number[] = [];
  for (const each of tracks) {
    const { track, stated = 0 } = each;
    bytes.push(isSpared(each) ? (stated * track.ticks) / track.clock / 8 : await exactBytes(source, track));
  }
  const isBelieved = Math.abs(sum(bytes) / mediaBytes - 1) < ROUNDING;
  const rates: number[] = [];
  for (const each of tracks) {
    const { track, stated = 0 } = each;
    if (isBelieved && isSpared(each)) rates.push(stated);
    else {
      const ticks = Math.min(track.ticks, (await playedTicks(source, track)) || Infinity);
      rates.push(ticks && Math.floor(((await exactBytes(source, track)) * 8 * track.clock) / ticks));
    }
  }
  return rates;
}
