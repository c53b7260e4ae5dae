// How closed captions ride in a picture's packets.

/** Two bytes of captions. `kind` is 0 or 1 for the fields of CEA-608, 3 where a CEA-708 packet starts and 2 for its rest. */
export type CaptionPair = { kind: number; first: number; second: number };

/** `broadcast` is ATSC A/53, in which each frame has its own share. It is the only form that an encoder writes. */
export type Carried = { form: "broadcast" | "cable" | "dvd"; pairs: CaptionPair[] };

/** The units that may hold captions in each codec's packets, as ffmpeg's `filter_units` names them. */
export const CAPTION_UNITS: Record<string, string> = { mpeg2video: "178|181", h264: "6", hevc: "39|40", av1: "5" };

const A53 = [0x47, 0x41, 0x39, 0x34, 3];
const USER_DATA = [0, 0, 1, 0xb2];
const DVD = [...USER_DATA, 0x43, 0x43, 1, 0xf8];
const SCTE_20 = [...USER_DATA, 3];
const EXTENSION = [0, 0, 1, 0xb5];

/** The captions in one packet's units, if it has any. Cable channels send the same captions in two forms. */
export function carriedIn(units: Uint8Array, codec: string): Carried | undefined {
  const bytes = codec === "h264" || codec === "hevc" ? unescaped(units) : units;
  const broadcast = following(bytes, A53);
  if (broadcast.length > 0) return { form: "broadcast", pairs: broadcast.flatMap(broadcastPairs) };
  if (codec !== "mpeg2video") return undefined;
  const dvd = following(bytes, DVD);
  if (dvd.length > 0) return { form: "dvd", pairs: dvd.flatMap(dvdPairs) };
  const cable = following(bytes, SCTE_20).filter(([marks = 0]) => (marks & 0x7f) === 1);
  if (cable.length === 0) return undefined;
  const coding = following(bytes, EXTENSION).find(([id = 0]) => id >> 4 === 8);
  const topFirst = (coding?.[3] ?? 0x80) >= 0x80;
  return { form: "cable", pairs: cable.flatMap((data) => cablePairs(data, topFirst)) };
}

/** Reads groups of three bytes, which is also how ffmpeg gives the packets of an MP4's caption track. */
export function pairsIn(bytes: Uint8Array): CaptionPair[] {
  const pairs: CaptionPair[] = [];
  for (let at = 0; at + 3 <= bytes.length; at += 3) {
    const [marks = 0, first = 0, second = 0] = bytes.subarray(at, at + 3);
    if (marks & 4) pairs.push({ kind: marks & 3, first, second });
  }
  return pairs;
}

function broadcastPairs(data: Uint8Array): CaptionPair[] {
  const marks = data[0] ?? 0;
  return marks & 0x40 ? pairsIn(data.subarray(2, 2 + (marks & 31) * 3)) : [];
}

/** A DVD has a whole group of pictures' captions at once. Their stated number is often wrong. */
function dvdPairs(data: Uint8Array): CaptionPair[] {
  const pairs: CaptionPair[] = [];
  const leading = (data[0] ?? 0) & 0x80 ? 0 : 1;
  for (let at = 1; at + 3 <= data.length && (data[at] ?? 0) >= 0xfe; at += 3) {
    pairs.push({ kind: (leading + pairs.length) % 2, first: data[at + 1] ?? 0, second: data[at + 2] ?? 0 });
  }
  return pairs;
}

/** SCTE 20 counts fields in the order of display, and stores each byte with its lowest bit first. */
function cablePairs(data: Uint8Array, topFirst: boolean): CaptionPair[] {
  let position = 8;
  const bits = (count: number): number[] =>
    Array.from({ length: count }, () => ((data[position >> 3] ?? 0) >> (7 - (position++ & 7))) & 1);
  const numberOf = (digits: number[]): number => digits.reduce((value, bit) => value * 2 + bit, 0);
  return Array.from({ length: numberOf(bits(5)) }).flatMap(() => {
    const entry = bits(26);
    const field = numberOf(entry.slice(2, 4));
    const byteAt = (at: number): number => numberOf(entry.slice(at, at + 8).reverse());
    return field === 0 ? [] : { kind: Number((field === 2) === topFirst), first: byteAt(9), second: byteAt(17) };
  });
}

/** What comes after each occurrence of the mark. */
function following(bytes: Uint8Array, mark: readonly number[]): Uint8Array[] {
  const found: Uint8Array[] = [];
  const [lead = 0] = mark;
  for (let at = bytes.indexOf(lead); at >= 0; at = bytes.indexOf(lead, at + 1)) {
    if (mark.every((byte, offset) => bytes[at + offset] === byte)) found.push(bytes.subarray(at + mark.length));
  }
  return found;
}

/** H.264 and HEVC put a 3 after two zeros, so that nothing in a unit looks like the start of the next. */
export const unescaped = (bytes: Uint8Array): Uint8Array =>
  bytes.filter((byte, at) => byte !== 3 || bytes[at - 1] !== 0 || bytes[at - 2] !== 0);
