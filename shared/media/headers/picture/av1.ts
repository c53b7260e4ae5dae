import { BitReader } from "../../../base/bytes/bit-reader.ts";
import { bigEndian } from "../../../base/bytes/byte-source.ts";
import type { SideData } from "../../info/ffprobe-json.ts";
import { known, sure } from "../unsure.ts";
import { type CodedPicture, lightIn, masteringData, type PacketHead, registeredDataIn, UNSPECIFIED } from "./coded.ts";

// The AV1 bitstream specification, 5.3, 5.5 and 5.8.

const UNIT = { sequence: 1, frameHeader: 3, metadata: 5, frame: 6 };
const METADATA = { light: 1, mastering: 2, registered: 4 };
const UNUSUAL = "unusual AV1";

export function readAv1(_record: Uint8Array, { bytes, size }: PacketHead): CodedPicture {
  let sequence: Omit<CodedPicture, "sideData"> | undefined;
  const sideData: SideData[] = [];
  for (let at = 0; ; ) {
    const header = bytes[at++] ?? 0;
    // It must state its size, and belong to no layer.
    sure((header & 0x87) === 2, UNUSUAL);
    let length = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) {
      byte = bytes[at++] ?? 0;
      length += (byte & 0x7f) * scale;
    }
    const data = bytes.subarray(at, at + length);
    at += length;
    sure(at <= size, UNUSUAL);
    const type = header >> 3;
    if (type === UNIT.sequence) sequence = readSequence(new BitReader(data));
    else if (type === UNIT.metadata) sideData.unshift(...metadataIn(data));
    else if (type === UNIT.frame || type === UNIT.frameHeader) {
      sure((data[0] ?? 0) >> 4 === 1, "a film that starts without a key frame");
      return { ...known(sequence, UNUSUAL), sideData };
    }
  }
}

function metadataIn(unit: Uint8Array): SideData[] {
  const data = unit.subarray(1);
  if (unit[0] === METADATA.light) return [lightIn(data)];
  if (unit[0] === METADATA.registered) {
    // Which of these ffprobe sees depends on its version and on its decoder.
    sure(registeredDataIn(data).length === 0, "HDR10+ or captions in AV1");
  }
  if (unit[0] !== METADATA.mastering) return [];
  const corners = Array.from({ length: 8 }, (_, at) => bigEndian(data, at * 2, 2) / 2 ** 16);
  return [masteringData(corners, bigEndian(data, 16, 4) / 2 ** 8, bigEndian(data, 20, 4) / 2 ** 14)];
}

function readSequence(bits: BitReader): Omit<CodedPicture, "sideData"> {
  const profile = known(["Main", "High"][bits.take(3)], "a rare profile of AV1");
  sure(bits.take(2) === 0, "a still picture");
  if (bits.flag()) {
    bits.skip(64);
    if (bits.flag()) bits.golomb();
    sure(!bits.flag(), UNUSUAL);
  }
  const tellsDelay = bits.flag();
  sure(bits.take(17) === 0, "AV1 in several layers");
  const level = bits.take(5);
  if (level > 7) bits.skip(1);
  if (tellsDelay) bits.skipOptional(4);
  const [widthBits, heightBits] = [bits.take(4) + 1, bits.take(4) + 1];
  const [width, height] = [bits.take(widthBits) + 1, bits.take(heightBits) + 1];
  skipCodingTools(bits);
  const bitDepth = bits.flag() ? 10 : 8;
  sure(!(profile === "Main" && bits.flag()), "a picture without colour");
  const [, transfer, matrix] = bits.flag() ? [bits.take(8), bits.take(8), bits.take(8)] : [0, UNSPECIFIED, UNSPECIFIED];
  const colours = { transfer, matrix, fullRange: bits.flag() };
  sure(bits.left > 0, UNUSUAL);
  return { profile, level, width, height, bitDepth, chroma: profile === "Main" ? 1 : 3, colours, reorders: false };
}

function skipCodingTools(bits: BitReader): void {
  bits.skipOptional(7);
  bits.skip(7);
  const hasOrderHints = bits.flag();
  if (hasOrderHints) bits.skip(2);
  const hasScreenTools = bits.flag() || bits.flag();
  if (hasScreenTools && !bits.flag()) bits.skip(1);
  bits.skip(hasOrderHints ? 6 : 3);
}
