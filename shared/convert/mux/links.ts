import { type Bytes, joinBytes } from "../../base/bytes/build.ts";
import type { ByteSource, Patch } from "../../base/bytes/byte-source.ts";
import { fromHex, toHex } from "../../base/bytes/hex.ts";
import { child } from "../../media/containers/ebml.ts";
import { element } from "../../media/containers/ebml-writer.ts";
import { ID, openMatroska, readSection } from "../../media/containers/matroska.ts";

// ffmpeg cannot link segments. It is given a padded name for the writing program, and the links then take the padding's
// place, so no byte of the film moves.

/** Segment UIDs, as 32 hexadecimal digits. */
export type Links = { previous?: string; next?: string };

const PROGRAM = "playfit";
const LINK_BYTES = 20;

export function roomForLinks({ previous, next }: Record<keyof Links, boolean>): string[] {
  const padding = "#".repeat(LINK_BYTES * (Number(previous) + Number(next)));
  return padding ? ["-metadata", `encoding_tool=${PROGRAM}${padding}`] : [];
}

async function readInfo(source: ByteSource): Promise<{ bytes: Uint8Array; offset: number }> {
  const file = await openMatroska(source);
  return (file && (await readSection(source, file, ID.info))) ?? { bytes: new Uint8Array(), offset: 0 };
}

export async function readLinks(source: ByteSource): Promise<Links & { own?: string }> {
  const { bytes } = await readInfo(source);
  const uid = (id: number): string | undefined => {
    const found = child(bytes, undefined, id);
    return found && toHex(bytes.subarray(found.dataStart, found.end));
  };
  return { own: uid(ID.segmentUid), previous: uid(ID.previousUid), next: uid(ID.nextUid) };
}

/**
 * `seconds` corrects the length of a part whose clock does not start at zero: ffmpeg writes its end there.
 * https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/matroskaenc.c#L2820
 */
export async function linkPatches(source: ByteSource, { previous, next }: Links, seconds?: number): Promise<Patch[]> {
  const { bytes, offset } = await readInfo(source);
  const link = (id: number, uid = ""): Bytes => (uid ? element(id, fromHex(uid)) : []);
  const name = element(ID.writingApp, PROGRAM);
  const linked = joinBytes([name, link(ID.previousUid, previous), link(ID.nextUid, next)]);
  const padded = child(bytes, undefined, ID.writingApp);
  const duration = child(bytes, undefined, ID.duration);
  const patches: Patch[] = [];
  // Where the room is not as asked for, nothing is written, and verification finds the links missing.
  if ((previous ?? next) && padded && padded.end - padded.start === linked.length) {
    patches.push({ offset: offset + padded.start, bytes: linked });
  }
  if (seconds !== undefined && duration && duration.end - duration.dataStart === 8) {
    const milliseconds = new DataView(new ArrayBuffer(8));
    milliseconds.setFloat64(0, seconds * 1000);
    patches.push({ offset: offset + duration.dataStart, bytes: new Uint8Array(milliseconds.buffer) });
  }
  return patches;
}
