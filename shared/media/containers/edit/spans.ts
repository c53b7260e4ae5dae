import type { Patch } from "../../../base/bytes/byte-source.ts";

export type ByteSpan = { start: number; end: number };

export const touches = (patches: readonly Patch[], { start, end }: ByteSpan): boolean =>
  patches.some(({ offset, bytes }) => offset < end && offset + bytes.length > start);

/** Whether every patched byte lies in one of the spans, which are in order. */
export function staysWithin(patches: readonly Patch[], spans: readonly ByteSpan[]): boolean {
  return [...spans, { start: Infinity }].every(({ start }, at) => {
    const between = { start: spans[at - 1]?.end ?? 0, end: start };
    return between.start >= between.end || !touches(patches, between);
  });
}
