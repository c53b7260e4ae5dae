import { type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { type Box, boxAt } from "./mp4.ts";

/** Times are in the track's own ticks. */
export type Sample = { offset: number; size: number; time: number; duration: number };

const LARGEST_TABLE = 16 * 1024 * 1024;

/** The data of a small box, which is empty if there is no such box. */
export async function boxData(source: ByteSource, parent: Box, ...path: string[]): Promise<Uint8Array> {
  const box = await boxAt(source, parent, ...path);
  const size = box ? Math.min(Math.min(box.end, source.size) - box.dataStart, LARGEST_TABLE) : 0;
  return box && size > 0 ? source.read(box.dataStart, size) : new Uint8Array(0);
}

/** How many rows a table has, by its count but never more than it holds. */
export const rowCount = (table: Uint8Array, rowBytes: number): number =>
  Math.min(bigEndian(table, 4, 4), Math.floor((table.length - 8) / rowBytes));

const cell = (table: Uint8Array, rowBytes: number, row: number, column: number): number =>
  bigEndian(table, 8 + row * rowBytes + column * 4, 4);

function* durations(stts: Uint8Array): Generator<number, undefined> {
  for (let row = 0; row < rowCount(stts, 8); row++) {
    for (let left = cell(stts, 8, row, 0); left > 0; left--) yield cell(stts, 8, row, 1);
  }
}

/** The samples of a sample table, one at a time, so that its counts allocate nothing. */
export async function* samplesOf(source: ByteSource, table: Box): AsyncGenerator<Sample> {
  const held = new Map<string, Uint8Array>();
  for (const type of ["stsz", "stsc", "stco", "co64", "stts"]) held.set(type, await boxData(source, table, type));
  yield* samplesIn((type) => held.get(type) ?? new Uint8Array(0), source.size);
}

/** From the tables' data, by their types. The first rows of each give the first samples. */
export function* samplesIn(tableOf: (type: string) => Uint8Array, fileSize: number): Generator<Sample> {
  const [stsz, stsc, stco] = [tableOf("stsz"), tableOf("stsc"), tableOf("stco")];
  const [chunks, width] = stco.length > 0 ? [stco, 4] : [tableOf("co64"), 8];
  const lengths = durations(tableOf("stts"));
  const fixedSize = bigEndian(stsz, 4, 4);
  const count = Math.min(bigEndian(stsz, 8, 4), fixedSize ? fileSize / fixedSize : (stsz.length - 12) / 4);
  let sample = 0;
  let time = 0;
  let row = 0;
  for (let chunk = 0; chunk < rowCount(chunks, width); chunk++) {
    while (row + 1 < rowCount(stsc, 12) && cell(stsc, 12, row + 1, 0) <= chunk + 1) row++;
    let offset = bigEndian(chunks, 8 + chunk * width, width);
    for (let left = cell(stsc, 12, row, 1); left > 0 && sample < count; left--, sample++) {
      const size = fixedSize || bigEndian(stsz, 12 + sample * 4, 4);
      const duration = lengths.next().value ?? 0;
      yield { offset, size, time, duration };
      offset += size;
      time += duration;
    }
  }
}
