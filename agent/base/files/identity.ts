import { createHash } from "node:crypto";
import { createReadStream, type Stats } from "node:fs";
import type { ByteSource } from "../../../shared/base/bytes/byte-source.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import type { Span } from "../../../shared/convert/trash/edit-journal.ts";
import { disk } from "./disk.ts";
import { statOf } from "./durable.ts";

/** A file as it was when it was looked at. */
export type FileState = { path: string; stats: Stats };

const SAMPLE_BYTES = 256 * 1024;

/**
 * An edit may change no sampled byte, so the fingerprints of its two sides go on: `@` its spans `:` their hash `~` an id.
 * The id tells two edits apart that have the same result, and says nothing of the content.
 */
export type Marks = { spans: Span[]; id: string };

async function hashOfSpans(source: ByteSource, spans: readonly Span[]): Promise<string> {
  const hash = createHash("sha256");
  for (const { offset, length } of spans) hash.update(await source.read(offset, length));
  return hash.digest("hex").slice(0, 32);
}

export async function fingerprintOf(source: ByteSource, marks?: Marks): Promise<string> {
  const length = Math.min(source.size, SAMPLE_BYTES);
  const last = source.size - length;
  const samples = [0, Math.floor(last / 2), last].map((offset) => ({ offset, length }));
  const print = `${source.size}-${await hashOfSpans(source, samples)}`;
  if (!marks) return print;
  const spans = marks.spans.map((span) => `${span.offset}+${span.length}`).join();
  return `${print}@${spans}:${await hashOfSpans(source, marks.spans)}~${marks.id}`;
}

export function marksIn(print: string): Marks | undefined {
  const [, spans = "", id] = /@(.*):.*~(\w+)$/.exec(print) ?? [];
  const pairs = [...spans.matchAll(/(\d+)\+(\d+)/g)];
  return id
    ? { id, spans: pairs.map(([, offset, length]) => ({ offset: Number(offset), length: Number(length) })) }
    : undefined;
}

/** False for the result of work that left the film as it was, and only wrote sidecars. */
export const showsChange = (print: string): boolean => marksIn(print)?.spans.length !== 0;

/** Whether two fingerprints agree in their size and samples, which is all that every one has. */
export const sampleAlike = (one?: string, other?: string): boolean =>
  one !== undefined && one.split("@")[0] === other?.split("@")[0];

/** Tells one film from another by content, so that it holds across a rename, a new timestamp or a move between disks. */
export const fingerprint = (path: string): Promise<string> => disk.read(path, (source) => fingerprintOf(source));

/** One that can be compared with `model`. */
export const fingerprintLike = (path: string, model: string): Promise<string> =>
  disk.read(path, (source) => fingerprintOf(source, marksIn(model)));

/** Whether the fingerprint of a file of this size covers every byte. */
export const isWhollySampled = (size: number): boolean => size <= 3 * SAMPLE_BYTES;

export const sizeIn = (print: string): number => Number.parseInt(print, 10);

/** Whether a file is the one of that fingerprint, or that one with more at its end. */
export const beginsAs = async (path: string, print: string): Promise<boolean> =>
  sampleAlike(
    print,
    await disk.read(path, ({ size, read }) => fingerprintOf({ size: Math.min(size, sizeIn(print)), read })),
  );

export async function hasFingerprint(path: string, wanted: string): Promise<boolean> {
  const stats = await statOf(path);
  return stats?.isFile() === true && stats.size === sizeIn(wanted) && (await fingerprintLike(path, wanted)) === wanted;
}

/** Every byte counts here, and a track of sound is too large to hold in memory. */
export async function hasSameBytes(one: string, other: string): Promise<boolean> {
  const hashOf = async (path: string): Promise<string> => {
    const hash = createHash("sha256");
    for await (const chunk of createReadStream(path)) hash.update(chunk);
    return hash.digest("hex");
  };
  return (await fingerprint(one)) === (await fingerprint(other)) && (await hashOf(one)) === (await hashOf(other));
}

const MOST_REMEMBERED = 4096;
const known = new Map<string, string>();

/** As `hasFingerprint`, for lists that are asked for often: it reads a file again only once its times have changed. */
export async function seemsToHave(path: string, wanted: string): Promise<boolean> {
  const stats = await statOf(path);
  if (!stats?.isFile() || stats.size !== sizeIn(wanted)) return false;
  const state = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs, marksIn(wanted)?.id, path].join(" ");
  const print = known.get(state) ?? (await fingerprintLike(path, wanted));
  if (known.size >= MOST_REMEMBERED) known.clear();
  known.set(state, print);
  return print === wanted;
}

/** A FUSE disk such as mergerfs may give each name of one file a number of its own. */
export const areLinked = (a: Stats, b: Stats): boolean =>
  a.ino === b.ino || (b.nlink > 1 && a.size === b.size && a.mtimeMs === b.mtimeMs);

/** The same, for two files that may lie on different disks. */
export const areOneFile = (a?: Stats, b?: Stats): boolean =>
  a !== undefined && b !== undefined && a.dev === b.dev && areLinked(a, b);

export async function assertUnchanged(path: string, before: Stats): Promise<void> {
  const now = await statOf(path);
  if (now?.ino === before.ino && now.size === before.size && now.mtimeMs === before.mtimeMs) return;
  const message = msg`The file was changed, replaced or removed during the work, so the result was discarded; ${step("retry")}.`;
  throw new PlayfitError("source-changed", message);
}
