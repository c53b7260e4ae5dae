import { range, sumBy } from "es-toolkit";
import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { type FileEdit, withEdit } from "../../base/bytes/file-edit.ts";
import { hasCode } from "../../base/errors.ts";
import { sameBytes } from "../../media/containers/packet.ts";

// A power cut can spoil the whole sector that was being written, so a journal holds whole blocks and not only the
// bytes that differ.

const BLOCK = 4096;
const SECTOR = 512;
/** Random bytes agree with either side in 2 of 256 places. */
const NOISE_SHARE = 0.9;

export type Span = { offset: number; length: number };

/** Each side turns the film into that side from any state between the two. Both have a patch for each span. */
export type EditJournal = { spans: Span[]; before: FileEdit; after: FileEdit };

/** `other` is a film that no cut of this edit, or of its undo, could have left. */
export type Progress = "before" | "between" | "after" | "other";

const blocksIn = ({ offset, length }: Span): number[] => range(offset - (offset % BLOCK), offset + length, BLOCK);

/** The runs of blocks among `candidates` in which two files differ. */
async function differences(one: ByteSource, other: ByteSource, candidates: readonly Span[]): Promise<Span[]> {
  const spans: Span[] = [];
  for (const offset of [...new Set(candidates.flatMap(blocksIn))].sort((a, b) => a - b)) {
    if (sameBytes(await one.read(offset, BLOCK), await other.read(offset, BLOCK))) continue;
    const last = spans.at(-1);
    if (last && last.offset + last.length === offset) last.length += BLOCK;
    else spans.push({ offset, length: BLOCK });
  }
  return spans;
}

async function sideOf(source: ByteSource, spans: readonly Span[]): Promise<FileEdit> {
  const patches: FileEdit["patches"] = [];
  for (const { offset, length } of spans) patches.push({ offset, bytes: await source.read(offset, length) });
  return { patches, size: source.size };
}

export async function journalOf(film: ByteSource, edit: FileEdit): Promise<EditJournal> {
  const edited = withEdit(film, edit);
  const patched = edit.patches.map(({ offset, bytes }) => ({ offset, length: bytes.length }));
  const end = { offset: Math.min(film.size, edit.size), length: Math.abs(film.size - edit.size) };
  const spans = await differences(film, edited, [...patched, end]);
  return { spans, before: await sideOf(film, spans), after: await sideOf(edited, spans) };
}

/** The least that must be written to bring a film to one side. A full disk may not take even a needless write. */
export async function stillToWrite(film: ByteSource, spans: readonly Span[], side: FileEdit): Promise<FileEdit> {
  const wanted = withEdit(film, side);
  return sideOf(wanted, await differences(film, wanted, spans));
}

/** As it is stored: all the old bytes, and then all the new. */
export const partsOf = ({ before, after }: EditJournal): Uint8Array[] =>
  [...before.patches, ...after.patches].map(({ bytes }) => bytes);

export function readJournal(stored: Uint8Array, spans: Span[], oldSize: number, newSize: number): EditJournal {
  let at = 0;
  const side = (size: number): FileEdit => ({
    size,
    patches: spans.map(({ offset, length }) => {
      const from = at;
      at += Math.max(Math.min(length, size - offset), 0);
      return { offset, bytes: stored.subarray(from, at) };
    }),
  });
  return { spans, before: side(oldSize), after: side(newSize) };
}

/** A disk refuses to read a block that a power cut has torn, until that is written again. Here it reads as blank. */
export function pastTornBlocks(film: ByteSource, spans: readonly Span[]): ByteSource {
  const held = new Set(spans.flatMap(blocksIn));
  const byBlock = async (offset: number, length: number): Promise<Uint8Array> => {
    const read = new Uint8Array(Math.min(length, film.size - offset)).fill(0xff);
    for (const block of blocksIn({ offset, length: read.length })) {
      const from = Math.max(block, offset);
      try {
        read.set(await film.read(from, Math.min(block + BLOCK, offset + read.length) - from), from - offset);
      } catch (error) {
        if (!hasCode(error, "EIO") || !held.has(block)) throw error;
      }
    }
    return read;
  };
  return { size: film.size, read: (offset, length) => film.read(offset, length).catch(() => byBlock(offset, length)) };
}

/** Another program's edit changes part of a sector, where a power cut leaves all of it blank or noise. */
function couldBeCut(now: Uint8Array, before: Uint8Array, after: Uint8Array): boolean {
  // A new length may reach the disk before its bytes do.
  const isKnown = (byte: number, at: number): boolean => byte === (before[at] ?? 0) || byte === (after[at] ?? 0);
  const strange = now.filter((byte, at) => !isKnown(byte, at)).length;
  return strange === 0 || strange >= now.length * NOISE_SHARE || now.every((byte) => byte === now[0]);
}

/** It judges only the film's length and the journal's blocks. Whether the rest is this film is for a fingerprint. */
export async function progressOf(film: ByteSource, { spans, before, after }: EditJournal): Promise<Progress> {
  if (film.size < Math.min(before.size, after.size) || film.size > Math.max(before.size, after.size)) return "other";
  const now = await sideOf(film, spans);
  const bytesOf = ({ patches }: FileEdit, span: number): Uint8Array => patches[span]?.bytes ?? new Uint8Array();
  const isAt = (side: FileEdit): boolean =>
    side.size === now.size && now.patches.every(({ bytes }, span) => sameBytes(bytes, bytesOf(side, span)));
  if (isAt(after)) return "after";
  if (isAt(before)) return "before";
  const isCut = now.patches.every(({ bytes }, span) =>
    range(0, bytes.length, SECTOR).every((at) => {
      const sector = (side: FileEdit): Uint8Array => bytesOf(side, span).subarray(at, at + SECTOR);
      return couldBeCut(sector(now), sector(before), sector(after));
    }),
  );
  return isCut ? "between" : "other";
}

export const bytesIn = (spans: readonly Span[]): number => sumBy(spans, ({ length }) => length);
