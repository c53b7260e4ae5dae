import { BitReader } from "../../../base/bytes/bit-reader.ts";
import { bigEndian } from "../../../base/bytes/byte-source.ts";
import { DTS_EXTENSION_SYNC } from "../../info/object-sound.ts";
import { known, sure } from "../unsure.ts";
import { type CodedSound, channelsOf, SPEAKERS, speakersIn } from "./speakers.ts";

// ETSI TS 102 114, 5.3 for the core and 7.5 for the extension substream.

const { front, centre, bass, back, backCentre, side } = SPEAKERS;
const [CORE_SYNC, LOSSLESS_SYNC] = [0x7ffe8001, 0x41a29547];
const CORE_RATES: Record<number, number> = { 3: 32_000, 8: 44_100, 13: 48_000 };
const ASSET_RATES: Record<number, number> = { 6: 44_100, 7: 88_200, 8: 176_400, 12: 48_000, 13: 96_000, 14: 192_000 };
const KILOBITS = [
  32, 56, 64, 96, 112, 128, 192, 224, 256, 320, 384, 448, 512, 576, 640, 768, 896, 1024, 1152, 1280, 1344, 1408, 1411.2,
  1472, 1536, 1920, 2048, 3072, 3840,
];
const MODES = [centre, front, front, front].concat(
  [0, backCentre, side].flatMap((rear) => [front | rear, front | centre | rear]),
);
const ASSET_SPEAKERS = [centre, front, side, bass, backCentre, 0, back, 0, 0, 0, 0, side];
const UNUSUAL = "unusual DTS";

export function readDts(packet: Uint8Array): CodedSound {
  const bits = new BitReader(packet);
  sure(bits.take(32) === CORE_SYNC && bits.take(6) === 63, UNUSUAL);
  const [, size, mode] = [bits.take(8), bits.take(14) + 1, bits.take(6)];
  const [rate, kilobits] = [known(CORE_RATES[bits.take(4)], UNUSUAL), KILOBITS[bits.take(5)]];
  const [, isExtended, , bassCode] = [bits.take(8), bits.flag(), bits.flag(), bits.take(2)];
  const extension = packet.subarray(Math.ceil(size / 4) * 4);
  if (bigEndian(extension, 0, 4) === DTS_EXTENSION_SYNC) return readLossless(extension);
  sure(size <= packet.length && extension.length === 0 && bassCode < 3, UNUSUAL);
  sure(!isExtended, "DTS-ES or DTS 96/24");
  const speakers = known(MODES[mode], UNUSUAL) | (bassCode ? bass : 0);
  return { profile: "DTS", rate, bitrate: Math.round(known(kilobits, UNUSUAL) * 1000), ...channelsOf(speakers) };
}

function readLossless(extension: Uint8Array): CodedSound {
  const bits = new BitReader(extension);
  const [, index, isWide] = [bits.take(40), bits.take(2), bits.flag()];
  const sizeBits = isWide ? 20 : 16;
  const [headerSize, size] = [bits.take(sizeBits - 8) + 1, bits.take(sizeBits) + 1];
  sure(bigEndian(extension, headerSize, 4) === LOSSLESS_SYNC, "DTS-HD that may not be lossless");
  sure(size <= extension.length && index === 0 && bits.flag(), UNUSUAL);
  bits.skip(5);
  bits.skipOptional(36);
  sure(bits.take(6) === 0, "DTS-HD with several presentations");
  bits.skipOptional(8);
  sure(!bits.flag(), "DTS-HD that is to be mixed");
  bits.skip(sizeBits + 12);
  bits.skipOptional(4);
  bits.skipOptional(24);
  if (bits.flag()) bits.skip((bits.take(10) + 1) * 8);
  const [, rate, count] = [bits.take(5), known(ASSET_RATES[bits.take(4)], UNUSUAL), bits.take(8) + 1];
  // Two channels that are not meant for two speakers hold surround sound in a matrix.
  const channels = channelsOf(bits.flag() ? assetSpeakers(bits, count) : front);
  sure(channels.channels === count, UNUSUAL);
  return { profile: "DTS-HD MA", rate, bitrate: 0, ...channels };
}

function assetSpeakers(bits: BitReader, count: number): number {
  bits.skip(Number(count > 2) + Number(count > 6));
  sure(bits.flag(), UNUSUAL);
  return speakersIn(bits.take((bits.take(2) + 1) * 4), ASSET_SPEAKERS);
}
