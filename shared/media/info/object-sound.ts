import { BitReader } from "../../base/bytes/bit-reader.ts";
import { bigEndian } from "../../base/bytes/byte-source.ts";
import type { AudioStream } from "./media-info.ts";

// Atmos and DTS:X ride inside an ordinary codec, and only its frames tell.

type Objects = NonNullable<AudioStream["objects"]>;

/** What a track's first frames show. It is absent where they could not be read. */
export type ObjectFinding = Objects | "none";

export const OBJECT_NAMES: Record<Objects, string> = { atmos: "Atmos", "dts-x": "DTS:X" };

const NAMED: Record<Objects, RegExp> = { atmos: /\b(atmos|joc)\b/i, "dts-x": /\bdts[-: ]?x\b/i };

export const TRUEHD_SYNC = 0xf8726fba;
export const DTS_EXTENSION_SYNC = 0x64582025;

/** How many first packets to look through. TrueHD describes itself at least once in 128 of its tiny ones. */
export const PACKETS_FOR_OBJECTS: Record<string, number> = { truehd: 129, eac3: 3, dts: 6 };

/** The kind of objects that a track of this format can hold. */
export function possibleObjects(codec = "", profile = ""): Objects | undefined {
  if (codec === "dts") return /^dts-hd/i.test(profile) ? "dts-x" : undefined;
  return codec === "eac3" || codec === "truehd" ? "atmos" : undefined;
}

/**
 * From 6.1, ffprobe names the objects in the profile. They are taken out of it, since a decoder that does not know them
 * plays the channels. A track's name counts only where the frames are not known: it outlives other tools' encodes.
 */
export function profileAndObjects(
  { codec, title = "" }: Pick<AudioStream, "codec" | "title">,
  stated: string | undefined,
  found: ObjectFinding | undefined,
): Pick<AudioStream, "profile" | "objects"> {
  const kind = possibleObjects(codec, stated);
  const [base, addition] = stated?.toLowerCase().split(" + ") ?? [];
  const isThere = kind && (addition !== undefined || (found ? found === kind : NAMED[kind].test(title)));
  return { profile: kind === "atmos" ? undefined : base, objects: isThere ? kind : undefined };
}

export function objectsInPackets(codec: string, packets: readonly Uint8Array[]): ObjectFinding | undefined {
  if (packets.length === 0) return undefined;
  if (codec === "eac3") return packets.some((packet) => atmosComplexity(packet) !== undefined) ? "atmos" : "none";
  if (codec === "dts") return packets.some(hasDtsX) ? "dts-x" : "none";
  const major = packets.find((packet) => bigEndian(packet, 4, 4) === TRUEHD_SYNC);
  // The top bit of `substream_info` announces the 16-channel presentation.
  return major && ((major[21] ?? 0) & 0x80 ? "atmos" : "none");
}

/** The objects follow the channels in the extension substream, behind a sync word of their own or of IMAX. */
function hasDtsX(packet: Uint8Array): boolean {
  let inExtension = false;
  let word = 0;
  for (const byte of packet) {
    word = (word << 8) | byte;
    if (word === DTS_EXTENSION_SYNC) inExtension = true;
    else if (inExtension && (word === 0x02000850 || word >>> 3 === 0xf14000d0 >>> 3)) return true;
  }
  return false;
}

/** How many objects an E-AC-3 packet has, if it is Atmos. On a Blu-ray they are in a frame that follows an AC-3 one. */
export function atmosComplexity(packet: Uint8Array): number | undefined {
  for (let at = 0; at + 8 <= packet.length; at++) {
    if (bigEndian(packet, at, 2) !== 0x0b77) continue;
    const version = (packet[at + 5] ?? 0) >> 3;
    if (version <= 10 || version > 16) continue;
    const length = ((bigEndian(packet, at + 2, 2) & 0x7ff) + 1) * 2;
    // Two bytes of an AC-3 frame may look like a sync word, but a real frame ends where the next starts.
    if (at + length !== packet.length && bigEndian(packet, at + length, 2) !== 0x0b77) continue;
    const complexity = complexityInFrame(packet.subarray(at + 2, at + length));
    if (complexity !== undefined) return complexity;
    at += length - 1;
  }
  return undefined;
}

/** Walks the frame's header (ETSI TS 102 366, E.1.2.2) to its last field, where TS 103 420 puts the mark. */
function complexityInFrame(header: Uint8Array): number | undefined {
  const bits = new BitReader(header);
  const type = bits.take(2);
  bits.take(14);
  const [rate, blocksCode, mode, lfe] = [bits.take(2), bits.take(2), bits.take(3), bits.take(1)];
  const blocks = rate === 3 || blocksCode === 3 ? 6 : blocksCode + 1;
  const programmes = mode === 0 ? 2 : 1;
  bits.take(5);
  for (let done = 0; done < programmes; done++) {
    bits.take(5);
    bits.skipOptional(8);
  }
  if (type === 1) bits.skipOptional(16);
  const hasMixingData = bits.take(1);
  if (hasMixingData) {
    if (mode > 2) bits.take(2 + (mode & 1 ? 6 : 0) + (mode & 4 ? 6 : 0));
    if (lfe) bits.skipOptional(5);
  }
  if (hasMixingData && type === 0) {
    bits.skipOptional(6, programmes + 1);
    const definition = bits.take(2);
    bits.take([0, 5, 12][definition] ?? (bits.take(5) + 2) * 8);
    if (mode < 2) bits.skipOptional(14, programmes);
    const hasBlockData = bits.take(1);
    if (hasBlockData && blocks === 1) bits.take(5);
    else if (hasBlockData) bits.skipOptional(5, blocks);
  }
  const hasInformation = bits.take(1);
  if (hasInformation) {
    bits.take(5 + (mode === 2 ? 4 : 0) + (mode >= 6 ? 2 : 0));
    bits.skipOptional(8, programmes);
    if (rate < 3) bits.take(1);
  }
  if (type === 0 && blocks !== 6) bits.take(1);
  if (type === 2 && (blocks === 6 || bits.take(1))) bits.take(6);
  const addedBytes = bits.take(1) ? bits.take(6) + 1 : 0;
  return addedBytes >= 2 && bits.take(8) & 1 ? bits.take(8) : undefined;
}
