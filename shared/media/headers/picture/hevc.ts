import { BitReader } from "../../../base/bytes/bit-reader.ts";
import { bigEndian } from "../../../base/bytes/byte-source.ts";
import { unescaped } from "../../captions/carriage.ts";
import { known, sure } from "../unsure.ts";
import { type CodedPicture, type PacketHead, UNSPECIFIED } from "./coded.ts";
import { isAtEnd, openingUnits, readMessages, readUsability, takeUnits } from "./nal.ts";

// ITU-T H.265, 7.3 and annex E.

const UNIT = { firstKey: 16, lastKey: 21, video: 32, sequence: 33, picture: 34, messages: 39 };
const PROFILES: Record<number, string> = { 1: "Main", 2: "Main 10", 4: "Rext" };
const UNUSUAL = "unusual HEVC";

type Usability = Pick<CodedPicture, "aspect" | "colours"> & { tellsStructure?: boolean };
type Sequence = Omit<CodedPicture, "sideData"> & Usability & { id: number };

const typeOf = (firstByte = 0): number => firstByte >> 1;

export function readHevc(record: Uint8Array, packet: PacketHead): CodedPicture {
  sure(record[0] === 1 && record.length >= 23, "HEVC without its description");
  const listed: Uint8Array[] = [];
  for (let left = record[22] ?? 0, at = 23; left > 0; left--)
    at = takeUnits(record, at + 3, bigEndian(record, at + 1, 2), listed);
  const { units, slice } = openingUnits(packet, ((record[21] ?? 0) & 3) + 1, (first) => typeOf(first) < UNIT.video);
  const opening = [...listed, ...units];
  const all = (type: number): Uint8Array[] =>
    opening.filter((unit) => typeOf(unit[0]) === type).map((unit) => unescaped(unit.subarray(2)));
  sure(
    [...opening, slice].every((unit) => (bigEndian(unit, 0, 2) & 0x1f8) === 0),
    "HEVC in several layers",
  );
  sure(typeOf(slice[0]) >= UNIT.firstKey && typeOf(slice[0]) <= UNIT.lastKey, "a film that starts without a key frame");
  sure(all(UNIT.video).length > 0 && all(UNIT.picture).length > 0, "HEVC without its parameters");
  const sequences = all(UNIT.sequence).map((unit) => readSequence(new BitReader(unit)));
  const sequence = known(sequences.at(-1), "HEVC without its parameters");
  sure(
    sequences.every(({ id }) => id === sequence.id),
    "HEVC in several formats",
  );
  const { sideData, timing, transfer } = readMessages(all(UNIT.messages));
  sure(!sequence.tellsStructure || (timing?.[0] ?? 0) >> 4 === 0, "interlaced HEVC");
  // ffmpeg's decoder puts these in place of the container's, even where they say nothing.
  const { fullRange = false, transfer: own = UNSPECIFIED, matrix = UNSPECIFIED } = sequence.colours;
  return { ...sequence, colours: { fullRange, transfer: transfer ?? own, matrix }, sideData };
}

function readSequence(bits: BitReader): Sequence {
  const [, moreLayers] = [bits.take(4), bits.take(3), bits.take(4)];
  const profile = known(PROFILES[bits.take(5)], "a rare profile of HEVC");
  bits.skip(80);
  const level = bits.take(8);
  const layerBits = Array.from({ length: moreLayers }, () => bits.take(1) * 88 + bits.take(1) * 8);
  if (moreLayers > 0) bits.skip(layerBits.reduce((sum, count) => sum + count, (8 - moreLayers) * 2));
  const [id, chroma] = [bits.golomb(), bits.golomb()];
  sure(!(chroma === 3 && bits.flag()), UNUSUAL);
  const [width, height] = [bits.golomb(), bits.golomb()];
  const [cutX, cutY] = bits.flag() ? [bits.golomb() + bits.golomb(), bits.golomb() + bits.golomb()] : [0, 0];
  const [bitDepth, chromaDepth, orderBits] = [bits.golomb() + 8, bits.golomb() + 8, bits.golomb() + 4];
  sure(bitDepth === chromaDepth && orderBits <= 16, UNUSUAL);
  let reordered = 0;
  for (let left = bits.flag() ? moreLayers : 0; left >= 0; left--)
    [, reordered] = [bits.golomb(), bits.golomb(), bits.golomb()];
  skipCodingTools(bits, orderBits);
  const usability = bits.flag() ? readWholeUsability(bits, moreLayers) : { colours: {} };
  const hasExtensions = bits.flag();
  sure(hasExtensions ? profile === "Rext" && bits.left > 0 : isAtEnd(bits), UNUSUAL);
  return {
    id,
    profile,
    level,
    width: width - cutX * (chroma === 3 ? 1 : 2),
    height: height - cutY * (chroma === 1 ? 2 : 1),
    chroma,
    bitDepth,
    reorders: reordered > 0,
    ...usability,
  };
}

function skipCodingTools(bits: BitReader, orderBits: number): void {
  bits.skipGolombs(6);
  if (bits.flag() && bits.flag()) skipScalingLists(bits);
  bits.skip(2);
  if (bits.flag()) {
    bits.skip(8);
    bits.skipGolombs(2);
    bits.skip(1);
  }
  skipReferenceSets(bits);
  if (bits.flag()) bits.skip(bits.golomb() * (orderBits + 1));
  bits.skip(2);
}

function skipScalingLists(bits: BitReader): void {
  // For each size of block: how many lists there are, and how many numbers in each.
  for (const [lists, numbers] of [
    [6, 16],
    [6, 64],
    [6, 65],
    [2, 65],
  ] as const) {
    for (let left: number = lists; left > 0; left--) bits.skipGolombs(bits.flag() ? numbers : 1);
  }
}

function skipReferenceSets(bits: BitReader): void {
  const sets = bits.golomb();
  sure(sets <= 64, UNUSUAL);
  for (let set = 0, pictures = 0; set < sets; set++) {
    if (set > 0 && bits.flag()) {
      // It is told as a change of the set before it.
      bits.skip(1);
      bits.golomb();
      pictures = Array.from({ length: pictures + 1 }).filter(() => bits.flag() || bits.flag()).length;
      continue;
    }
    pictures = bits.golomb() + bits.golomb();
    sure(pictures <= 32, UNUSUAL);
    for (let left = pictures; left > 0; left--) {
      bits.golomb();
      bits.skip(1);
    }
  }
}

function readWholeUsability(bits: BitReader, moreLayers: number): Usability {
  const opening = readUsability(bits);
  const [, hasFields, tellsStructure] = [bits.flag(), bits.flag(), bits.flag()];
  sure(!hasFields, "interlaced HEVC");
  if (bits.flag()) bits.skipGolombs(4);
  if (bits.flag()) {
    bits.skip(64);
    if (bits.flag()) bits.golomb();
    if (bits.flag()) skipBufferModels(bits, moreLayers);
  }
  if (bits.flag()) {
    bits.skip(3);
    bits.skipGolombs(5);
  }
  return { ...opening, tellsStructure };
}

function skipBufferModels(bits: BitReader, moreLayers: number): void {
  const models = bits.take(1) + bits.take(1);
  const hasParts = models > 0 && bits.flag();
  if (models > 0) bits.skip(hasParts ? 46 : 23);
  for (let layer = 0; layer <= moreLayers; layer++) {
    const hasFixedRate = bits.flag() || bits.flag();
    if (hasFixedRate) bits.golomb();
    const buffers = !hasFixedRate && bits.flag() ? 1 : bits.golomb() + 1;
    sure(buffers <= 32, UNUSUAL);
    for (let left = buffers * models; left > 0; left--) {
      bits.skipGolombs(hasParts ? 4 : 2);
      bits.skip(1);
    }
  }
}
