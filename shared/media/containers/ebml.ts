import { type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";

/** Offsets count from the start of whatever was read: the file, or a buffer. */
export type Element = { id: number; start: number; dataStart: number; end: number };

export const LONGEST_HEADER = 12;
/** All ones, by the width of a size. */
const UNKNOWN_SIZES = Array.from({ length: 9 }, (_, width) => 2 ** (7 * width) - 1);

/** The width that the leading zeros of a variable-length number announce. */
export const vintWidth = (firstByte: number): number => Math.clz32(firstByte) - 23;

export function vintValue(bytes: Uint8Array, at: number, width: number): number {
  let value = (bytes[at] ?? 0) & (0xff >> width);
  for (let next = at + 1; next < at + width; next++) value = value * 256 + (bytes[next] ?? 0);
  return value;
}

/** An element of unknown size, as live recorders write, ends at infinity. */
export function elementAt(bytes: Uint8Array, start: number): Element | undefined {
  const idWidth = vintWidth(bytes[start] ?? 0);
  const sizeAt = start + idWidth;
  const sizeWidth = vintWidth(bytes[sizeAt] ?? 0);
  const dataStart = sizeAt + sizeWidth;
  if (idWidth > 4 || sizeWidth > 8 || dataStart > bytes.length) return undefined;
  const size = vintValue(bytes, sizeAt, sizeWidth);
  const unknown = size === UNKNOWN_SIZES[sizeWidth];
  return { id: bigEndian(bytes, start, idWidth), start, dataStart, end: unknown ? Infinity : dataStart + size };
}

export async function readElement(source: ByteSource, offset: number): Promise<Element | undefined> {
  const element = elementAt(await source.read(offset, LONGEST_HEADER), 0);
  if (!element) return undefined;
  return { id: element.id, start: offset, dataStart: offset + element.dataStart, end: offset + element.end };
}

/** The whole children of `parent`, or of the buffer. Stops at the first that is damaged. */
export function children(bytes: Uint8Array, parent?: Element): Element[] {
  const found: Element[] = [];
  const end = Math.min(parent?.end ?? Infinity, bytes.length);
  for (let at = parent?.dataStart ?? 0; at < end; ) {
    const child = elementAt(bytes, at);
    if (!child || child.end > end) break;
    found.push(child);
    at = child.end;
  }
  return found;
}

export function child(bytes: Uint8Array, parent: Element | undefined, id: number): Element | undefined {
  return children(bytes, parent).find((element) => element.id === id);
}

export function numberIn(bytes: Uint8Array, element: Element | undefined): number | undefined {
  return element && bigEndian(bytes, element.dataStart, Math.min(8, element.end - element.dataStart));
}

export const bytesIn = (bytes: Uint8Array, element: Element | undefined): Uint8Array =>
  bytes.subarray(element?.dataStart ?? 0, element?.end ?? 0);

export function textIn(bytes: Uint8Array, element: Element | undefined): string | undefined {
  return element && new TextDecoder().decode(bytes.subarray(element.dataStart, element.end)).split("\0")[0];
}

export function floatIn(bytes: Uint8Array, element: Element | undefined): number | undefined {
  if (!element) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset + element.dataStart, element.end - element.dataStart);
  return view.byteLength === 8 ? view.getFloat64(0) : view.byteLength === 4 ? view.getFloat32(0) : undefined;
}
