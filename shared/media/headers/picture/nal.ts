import type { BitReader } from "../../../base/bytes/bit-reader.ts";
import { bigEndian } from "../../../base/bytes/byte-source.ts";
import type { SideData } from "../../info/ffprobe-json.ts";
import { sure } from "../unsure.ts";
import { type Colours, lightIn, masteringIn, type PacketHead, registeredDataIn, UNSPECIFIED } from "./coded.ts";

// What H.264 and HEVC have in common.

/** Enough for the fields of a slice's header that are read. */
const SLICE_HEAD = 32;

/** Reads `count` units of a configuration record, each behind its length, and gives where they end. */
export function takeUnits(record: Uint8Array, start: number, count: number, units: Uint8Array[]): number {
  let at = start;
  for (let left = count; left > 0; left--) {
    const end = at + 2 + bigEndian(record, at, 2);
    sure(end <= record.length, "a damaged description of the picture");
    units.push(record.subarray(at + 2, end));
    at = end;
  }
  return at;
}

/** The units before a packet's first slice, and the start of that slice. */
export function openingUnits(
  { bytes, size }: PacketHead,
  lengthBytes: number,
  isSlice: (firstByte: number) => boolean,
): { units: Uint8Array[]; slice: Uint8Array } {
  const units: Uint8Array[] = [];
  for (let at = 0; ; ) {
    const start = at + lengthBytes;
    at = start + bigEndian(bytes, at, lengthBytes);
    const unit = bytes.subarray(start, at);
    const [first = 0x80] = unit;
    sure(first < 0x80 && at <= size, "an unusual first frame");
    if (isSlice(first)) return { units, slice: unit.subarray(0, SLICE_HEAD) };
    units.push(unit);
  }
}

const ASPECTS = "1:1 12:11 10:11 16:11 40:33 24:11 20:11 32:11 80:33 18:11 15:11 64:33 160:99 4:3 3:2 2:1".split(" ");

/** The first fields of the video usability information. */
export function readUsability(bits: BitReader): { aspect?: string; colours: Colours } {
  const code = bits.flag() ? bits.take(8) : 0;
  const aspect = code === 255 ? `${bits.take(16)}:${bits.take(16)}` : ASPECTS[code - 1];
  bits.skipOptional(1);
  const colours: Colours = {};
  if (bits.flag()) {
    bits.skip(3);
    colours.fullRange = bits.flag();
    if (bits.flag()) {
      bits.skip(8);
      colours.transfer = bits.take(8);
      colours.matrix = bits.take(8);
    }
  }
  if (bits.flag()) bits.skipGolombs(2);
  return { aspect, colours };
}

/** A parameter set ends with a one and then zeros, which shows that it was read in step. */
export function isAtEnd(bits: BitReader): boolean {
  if (bits.left < 1 || !bits.flag()) return false;
  return bits.take(bits.left) === 0;
}

export type Messages = { sideData: SideData[]; timing?: Uint8Array; transfer?: number; isRecoveryPoint?: boolean };

const SEI = { timing: 1, registered: 4, recovery: 6, packing: 45, turn: 47, mastering: 137, light: 144, transfer: 147 };

const MOST_MESSAGES = 64;

/** Reads the supplemental information in these units, which come unescaped and without their headers. */
export function readMessages(units: readonly Uint8Array[]): Messages {
  const found: Messages = { sideData: [] };
  for (const unit of units) {
    let at = 0;
    const number = (): number => {
      const start = at;
      while (unit[at] === 255) at++;
      return (at - start) * 255 + (unit[at++] ?? 0);
    };
    while (at + 2 < unit.length && bigEndian(unit, at, 2) !== 0x8000) {
      const [type, size] = [number(), number()];
      const data = unit.subarray(at, at + size);
      at += size;
      sure(at <= unit.length && found.sideData.length < MOST_MESSAGES, "a damaged message in the first frame");
      sure(type !== SEI.packing && type !== SEI.turn, "a picture whose frames say that it is 3D or turned");
      if (type === SEI.timing) found.timing = data;
      else if (type === SEI.recovery) found.isRecoveryPoint = true;
      else if (type === SEI.transfer && data[0] !== UNSPECIFIED) found.transfer = data[0];
      else if (type === SEI.registered) found.sideData.unshift(...registeredDataIn(data));
      // The last one counts.
      else if (type === SEI.mastering) found.sideData.unshift(masteringIn(data));
      else if (type === SEI.light) found.sideData.unshift(lightIn(data));
    }
  }
  return found;
}
