import { type Bytes, bigEndianBytes, joinBytes } from "../../base/bytes/build.ts";
import { bigEndian, littleEndian } from "../../base/bytes/byte-source.ts";
import { crc32 } from "../../base/bytes/crc32.ts";
import { children } from "./ebml.ts";
import { ID } from "./matroska.ts";
import { UnusualFile } from "./unusual.ts";

export function widthOf(value: number): number {
  let width = 1;
  while (value >= 256 ** width) width++;
  return width;
}

/** The fewest bytes that hold a size. All ones would mean that it is unknown. */
export function sizeWidth(size: number): number {
  let width = 1;
  while (size >= 2 ** (7 * width) - 1) width++;
  return width;
}

/** A size or a track's number, in `width` bytes. */
export function vintBytes(value: number, width = sizeWidth(value)): number[] {
  const [first = 0, ...rest] = bigEndianBytes(value, width);
  return [first | (0x100 >> width), ...rest];
}

export const idBytes = (id: number): number[] => bigEndianBytes(id, widthOf(id));

/** What stands before an element's data. Its size takes `width` bytes, or else as few as it can. */
export const elementHead = (id: number, size: number, width?: number): Uint8Array =>
  joinBytes([idBytes(id), vintBytes(size, width)]);

export function element(id: number, ...parts: Bytes[]): Uint8Array {
  const data = joinBytes(parts);
  return joinBytes([elementHead(id, data.length), data]);
}

export const numberElement = (id: number, value: number, width = widthOf(value)): Uint8Array =>
  element(id, bigEndianBytes(value, width));

export const SMALLEST_VOID = 2;

/** Zeros that readers skip, `length` bytes in all. */
export function voidElement(length: number): Uint8Array {
  const width = sizeWidth(length - SMALLEST_VOID);
  const bytes = new Uint8Array(length);
  bytes.set(elementHead(ID.void, length - 1 - width, width));
  return bytes;
}

/** It comes first in its parent, and `sum` is the `crc32` of all that follows there. */
export const crcElement = (sum: number): Uint8Array => element(ID.crc, bigEndianBytes(sum).reverse());

/** An element in memory: all of its bytes, and those after its head. */
export type Part = { id: number; bytes: Uint8Array; data: Uint8Array };

/** What an element's data holds, without voids and checksum. Throws `UnusualFile` if it is damaged. */
export function partsOf(data: Uint8Array): Part[] {
  const found = children(data);
  if ((found.at(-1)?.end ?? 0) !== data.length) throw new UnusualFile("An element of the header is damaged");
  const [first] = found;
  if (first?.id === ID.crc && littleEndian(data, first.dataStart, 4) !== crc32(data.subarray(first.end))) {
    throw new UnusualFile("A checksum in the header is wrong");
  }
  return found
    .filter(({ id }) => id !== ID.void && id !== ID.crc)
    .map(({ id, start, dataStart, end }) => ({
      id,
      bytes: data.subarray(start, end),
      data: data.subarray(dataStart, end),
    }));
}

/** Data to take the place of `old`, with a checksum if that had one. */
export function dataLike(old: Uint8Array, parts: readonly Bytes[]): Uint8Array {
  const data = joinBytes(parts);
  return old[0] === ID.crc ? joinBytes([crcElement(crc32(data)), data]) : data;
}

export const partWith = (parts: readonly Part[], id: number): Part | undefined => parts.find((part) => part.id === id);

export const numberOf = (part: Part | undefined): number | undefined =>
  part && bigEndian(part.data, 0, part.data.length);

export const textOf = (part: Part | undefined): string | undefined =>
  part && new TextDecoder().decode(part.data).split("\0")[0];

/** An element's data with other data for some children. A new child goes last, and one given `undefined` is left out. */
export function withChildren(data: Uint8Array, values: ReadonlyMap<number, Bytes | undefined>): Uint8Array {
  if (values.size === 0) return data;
  const left = new Map(values);
  const take = (id: number): Bytes => {
    const value = left.get(id);
    left.delete(id);
    return value === undefined ? [] : element(id, value);
  };
  const kept = partsOf(data).map(({ id, bytes }) => (values.has(id) ? take(id) : bytes));
  return dataLike(data, [...kept, ...[...left.keys()].map(take)]);
}
