import { BitReader } from "../../../base/bytes/bit-reader.ts";
import { bigEndian } from "../../../base/bytes/byte-source.ts";
import { TRUEHD_SYNC } from "../../info/object-sound.ts";
import { known, sure } from "../unsure.ts";
import { type CodedSound, channelsOf, SPEAKERS, speakersIn } from "./speakers.ts";

// AC-3 and E-AC-3 are in ETSI TS 102 366.

const { front, centre, bass, back, backCentre, side } = SPEAKERS;
const RATES = [48_000, 44_100, 32_000];
const KILOBITS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
const MODES = [front, centre, ...[0, backCentre, side].flatMap((rear) => [front | rear, front | centre | rear])];
/** A dependent frame's channel map, from its last bit. */
const MAPPED = [bass, 0, 0, 0, 0, 0, 0, 0, backCentre, back, 0, 0x400, 0x200, 0x2, centre, 0x1];
const UNUSUAL = "unusual Dolby Digital";

type Frame = {
  kind: "plain" | "enhanced" | "dependent";
  size: number;
  rate: number;
  bitrate: number;
  speakers: number;
};

function frameAt(bytes: Uint8Array): Frame {
  const bits = new BitReader(bytes);
  const version = (bytes[5] ?? 0) >> 3;
  sure(bits.take(16) === 0x0b77 && (version <= 8 || version === 16), UNUSUAL);
  return version === 16 ? enhancedFrame(bits) : plainFrame(bits);
}

function plainFrame(bits: BitReader): Frame {
  bits.skip(16);
  const rate = known(RATES[bits.take(2)], UNUSUAL);
  const [bitrate, isPadded] = [known(KILOBITS[bits.take(5)], UNUSUAL) * 1000, bits.flag()];
  const [, mode] = [bits.take(8), bits.take(3)];
  bits.skip((mode === 2 || (mode & 1 && mode > 1) ? 2 : 0) + (mode & 4 ? 2 : 0));
  const size = (Math.floor((bitrate * 96) / rate) + Number(isPadded && rate === 44_100)) * 2;
  return { kind: "plain", size, rate, bitrate, speakers: (MODES[mode] ?? 0) | (bits.flag() ? bass : 0) };
}

function enhancedFrame(bits: BitReader): Frame {
  const [type, programme, size] = [bits.take(2), bits.take(3), (bits.take(11) + 1) * 2];
  sure(type < 3 && programme === 0, UNUSUAL);
  const [rate, blocks] = [known(RATES[bits.take(2)], UNUSUAL), [1, 2, 3][bits.take(2)] ?? 6];
  const [mode, hasBass] = [bits.take(3), bits.flag()];
  const frame = { size, rate, bitrate: Math.floor((size * 8 * rate) / (blocks * 256)) };
  if (type !== 1) return { kind: "enhanced", ...frame, speakers: (MODES[mode] ?? 0) | (hasBass ? bass : 0) };
  bits.skip(10);
  bits.skipOptional(8);
  sure(mode !== 0 && bits.flag(), UNUSUAL);
  return { kind: "dependent", ...frame, speakers: speakersIn(bits.take(16), MAPPED) };
}

/** A packet has a frame, and for more than 5.1 a second that depends on it. */
function readPacket(packet: Uint8Array, isEnhanced: boolean): CodedSound {
  const main = frameAt(packet);
  const more = main.size < packet.length ? frameAt(packet.subarray(main.size)) : undefined;
  sure(main.kind !== "dependent" && (!more || more.kind === "dependent"), UNUSUAL);
  sure(main.size + (more?.size ?? 0) === packet.length, UNUSUAL);
  sure(isEnhanced === (main.kind === "enhanced" || more !== undefined), UNUSUAL);
  const bitrate = main.bitrate + (more?.bitrate ?? 0);
  return { rate: main.rate, bitrate, ...channelsOf(main.speakers | (more?.speakers ?? 0)) };
}

export const readAc3 = (packet: Uint8Array): CodedSound => readPacket(packet, false);
export const readEac3 = (packet: Uint8Array): CodedSound => readPacket(packet, true);

const TRUEHD_SPEAKERS = [front, centre, bass, side, 0, 0, back, backCentre];

export function readTrueHd(packet: Uint8Array): CodedSound {
  sure(bigEndian(packet, 4, 4) === TRUEHD_SYNC, "TrueHD that starts without its description");
  const bits = new BitReader(packet.subarray(8));
  const [base, doublings] = [bits.flag() ? 44_100 : 48_000, bits.take(3)];
  const [, ofSix, , ofEight] = [bits.take(8), bits.take(5), bits.take(2), bits.take(13)];
  bits.skip(48);
  sure(bits.flag() && doublings <= 2, "unusual TrueHD");
  return { rate: base << doublings, ...channelsOf(speakersIn(ofEight || ofSix, TRUEHD_SPEAKERS)) };
}
