import { floatBytes } from "../../base/bytes/build.ts";
import type { ByteSource, Patch } from "../../base/bytes/byte-source.ts";
import { fromHex } from "../../base/bytes/hex.ts";
import { child } from "../../media/containers/ebml.ts";
import type { Part } from "../../media/containers/ebml-writer.ts";
import { ID, openMatroska, readSection } from "../../media/containers/matroska.ts";
import { partOf } from "../../media/containers/segment.ts";

/** Segment UIDs, as 32 hexadecimal digits. */
export type Links = { previous?: string; next?: string };

/** In bytes: what both links take. */
export const LINK_ROOM = 40;

export function linkTies({ previous, next }: Links): Part[] {
  const link = (id: number, uid = ""): Part[] => (uid ? [partOf(id, fromHex(uid))] : []);
  return [...link(ID.previousUid, previous), ...link(ID.nextUid, next)];
}

/**
 * Corrects the length of a part whose clock does not start at zero: ffmpeg writes its end there.
 * https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/matroskaenc.c#L2820
 */
export async function lengthPatches(source: ByteSource, seconds: number): Promise<Patch[]> {
  const file = await openMatroska(source);
  const info = file && (await readSection(source, file, ID.info));
  const duration = info && child(info.bytes, undefined, ID.duration);
  if (!info || !duration || duration.end - duration.dataStart !== 8) return [];
  return [{ offset: info.offset + duration.dataStart, bytes: floatBytes(seconds * 1000, 8) }];
}
