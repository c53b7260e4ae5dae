import { BitReader } from "../../../base/bytes/bit-reader.ts";
import { unescaped } from "../../captions/carriage.ts";
import { known, sure } from "../unsure.ts";
import { CAPTIONS, type CodedPicture, type PacketHead } from "./coded.ts";
import { isAtEnd, openingUnits, readMessages, readUsability, takeUnits } from "./nal.ts";

// ITU-T H.264, 7.3 and annexes D and E.

const UNIT = { slice: 1, keySlice: 5, messages: 6, sequence: 7, picture: 8 };
const PROFILES: Record<number, string> = {
  66: "Baseline",
  77: "Main",
  100: "High",
  110: "High 10",
  122: "High 4:2:2",
  244: "High 4:4:4 Predictive",
};

type Usability = Pick<CodedPicture, "aspect" | "colours" | "reorders"> & {
  /** How many bits of a timing message come before the picture's structure, if it has one. */
  structureAt?: number;
};

type Sequence = Omit<CodedPicture, "sideData"> &
  Usability & { id: number; numberBits: number; orderBits?: number; mayHaveFields: boolean; isAdaptive: boolean };

const typeOf = (firstByte = 0): number => firstByte & 31;

export function readH264(record: Uint8Array, packet: PacketHead): CodedPicture {
  sure(record[0] === 1, "H.264 without its description");
  const listed: Uint8Array[] = [];
  const countAt = takeUnits(record, 6, (record[5] ?? 0) & 31, listed);
  takeUnits(record, countAt + 1, record[countAt] ?? 0, listed);
  const isSlice = (first: number): boolean => typeOf(first) === UNIT.slice || typeOf(first) === UNIT.keySlice;
  const { units, slice } = openingUnits(packet, ((record[4] ?? 0) & 3) + 1, isSlice);
  const all = (type: number): Uint8Array[] =>
    [...listed, ...units].filter((unit) => typeOf(unit[0]) === type).map((unit) => unescaped(unit.subarray(1)));

  const bits = new BitReader(unescaped(slice.subarray(1)));
  const [firstBlock, sliceType, pictureId] = [bits.golomb(), bits.golomb(), bits.golomb()];
  const pictures = all(UNIT.picture).map(readPictureSet);
  const picture = known(
    pictures.findLast(({ id }) => id === pictureId),
    "H.264 without its parameters",
  );
  const sequences = all(UNIT.sequence).map((unit) => readSequence(new BitReader(unit)));
  const sequence = known(sequences.at(-1), "H.264 without its parameters");
  sure(
    sequences.every(({ id }) => id === picture.sequenceId),
    "H.264 in several formats",
  );
  const { sideData, timing, transfer, isRecoveryPoint } = readMessages(all(UNIT.messages));
  const isKey = typeOf(slice[0]) === UNIT.keySlice;
  sure(firstBlock === 0 && sliceType % 5 === 2 && (isKey || isRecoveryPoint), "a film that starts without a key frame");
  // Older versions of ffprobe do not see it.
  sure(
    sideData.every((data) => data.side_data_type === CAPTIONS),
    "HDR in H.264",
  );

  bits.skip(sequence.numberBits);
  sure(!(sequence.mayHaveFields && bits.flag()), "H.264 that is coded in fields");
  if (isKey) bits.golomb();
  bits.skip(sequence.orderBits ?? 0);
  const ordersFields = sequence.orderBits !== undefined && picture.ordersBottomField && bits.golomb() !== 0;
  const fields =
    timing && sequence.structureAt !== undefined
      ? fieldsByTiming(timing, sequence.structureAt)
      : { interlaced: sequence.isAdaptive, ordersFields };
  const colours = { ...sequence.colours, transfer: transfer ?? sequence.colours.transfer };
  return { ...sequence, ...fields, colours, sideData };
}

/** https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavcodec/h264_slice.c, in `h264_export_frame_props` */
function fieldsByTiming(timing: Uint8Array, start: number): Pick<CodedPicture, "interlaced" | "ordersFields"> {
  const bits = new BitReader(timing);
  bits.skip(start);
  const structure = bits.take(4);
  const clocks = known([1, 1, 1, 2, 2, 3, 3, 2, 3][structure], "a frame of an unknown structure");
  const hasClock = Array.from({ length: clocks }).some(() => bits.flag());
  const scanType = hasClock ? bits.take(2) : undefined;
  const isTold = structure <= 4 && scanType !== undefined && scanType < 2;
  return {
    interlaced: isTold ? scanType === 1 : structure >= 1 && structure <= 4,
    ordersFields: structure >= 3 && structure <= 6,
  };
}

function readPictureSet(unit: Uint8Array): { id: number; sequenceId: number; ordersBottomField: boolean } {
  const bits = new BitReader(unit);
  const [id, sequenceId, , ordersBottomField] = [bits.golomb(), bits.golomb(), bits.flag(), bits.flag()];
  sure(bits.golomb() === 0, "H.264 with slice groups");
  return { id, sequenceId, ordersBottomField };
}

function readSequence(bits: BitReader): Sequence {
  const [profileCode, constraints, level, id] = [bits.take(8), bits.take(8), bits.take(8), bits.golomb()];
  const name = known(PROFILES[profileCode], "a rare profile of H.264");
  sure(profileCode <= 100 || !(constraints & 0x10), "a rare profile of H.264");
  const { chroma, bitDepth } = profileCode >= 100 ? readSampling(bits) : { chroma: 1, bitDepth: 8 };
  const [numberBits, orderType] = [bits.golomb() + 4, bits.golomb()];
  const orderBits = orderType === 0 ? bits.golomb() + 4 : undefined;
  const refFrames = bits.golomb();
  sure((orderType === 0 || orderType === 2) && Math.max(numberBits, orderBits ?? 0, refFrames) <= 16, "unusual H.264");
  bits.skip(1);
  const [columns, rows, mayHaveFields] = [bits.golomb() + 1, bits.golomb() + 1, !bits.flag()];
  const isAdaptive = mayHaveFields && bits.flag();
  bits.skip(1);
  const [cutX, cutY] = bits.flag() ? [bits.golomb() + bits.golomb(), bits.golomb() + bits.golomb()] : [0, 0];
  const usability = bits.flag() ? readWholeUsability(bits) : { colours: {} };
  sure(isAtEnd(bits), "unusual H.264");
  return {
    profile: profileCode === 66 && constraints & 0x40 ? "Constrained Baseline" : name,
    level,
    width: columns * 16 - cutX * (chroma === 3 ? 1 : 2),
    height: (rows * 16 - cutY * (chroma === 1 ? 2 : 1)) * (mayHaveFields ? 2 : 1),
    chroma,
    bitDepth,
    refFrames,
    ...usability,
    id,
    numberBits,
    orderBits,
    mayHaveFields,
    isAdaptive,
  };
}

function readSampling(bits: BitReader): { chroma: number; bitDepth: number } {
  const chroma = bits.golomb();
  const hasSeparatePlanes = chroma === 3 && bits.flag();
  const bitDepth = bits.golomb() + 8;
  sure(bits.golomb() + 8 === bitDepth && bitDepth <= 10 && !hasSeparatePlanes, "unusual H.264");
  bits.skip(1);
  const lists = bits.flag() ? (chroma === 3 ? 12 : 8) : 0;
  for (let list = 0; list < lists; list++) {
    // A list ends early at a scale of zero.
    for (let left = bits.flag() ? (list < 6 ? 16 : 64) : 0, scale = 8; left > 0 && scale !== 0; left--)
      scale = (scale + bits.signedGolomb()) & 255;
  }
  return { chroma, bitDepth };
}

function readWholeUsability(bits: BitReader): Usability {
  const opening = readUsability(bits);
  bits.skipOptional(65);
  let delayBits = 0;
  for (let model = 0; model < 2; model++) if (bits.flag()) delayBits = readBufferModel(bits);
  if (delayBits > 0) bits.skip(1);
  const structureAt = bits.flag() ? delayBits : undefined;
  if (!bits.flag()) return { ...opening, structureAt };
  bits.skip(1);
  bits.skipGolombs(4);
  const [reordered] = [bits.golomb(), bits.golomb()];
  sure(reordered <= 16, "unusual H.264");
  return { ...opening, structureAt, reorders: reordered > 0 };
}

/** Gives the width of the two delays in a timing message. */
function readBufferModel(bits: BitReader): number {
  const buffers = bits.golomb() + 1;
  sure(buffers <= 32, "unusual H.264");
  bits.skip(8);
  for (let left = buffers; left > 0; left--) {
    bits.skipGolombs(2);
    bits.skip(1);
  }
  const [, removal, output] = [bits.take(5), bits.take(5), bits.take(5), bits.take(5)];
  return removal + output + 2;
}
