import { BitReader } from "../../../base/bytes/bit-reader.ts";
import { known, sure } from "../unsure.ts";
import { type CodedPicture, type PacketHead, UNSPECIFIED } from "./coded.ts";

/** H.273's number for each of VP9's colour spaces. */
const MATRICES = [UNSPECIFIED, 5, 1, 6, 7, 9];
const SYNC = 0x498342;

/** The VP9 bitstream specification, 6.2. */
export function readVp9(_record: Uint8Array, { bytes }: PacketHead): CodedPicture {
  const bits = new BitReader(bytes);
  const [marker, profile] = [bits.take(2), bits.take(1) + bits.take(1) * 2];
  sure(marker === 2 && profile % 2 === 0, "a rare profile of VP9");
  sure(bits.take(4) >> 1 === 1 && bits.take(24) === SYNC, "a film that starts without a key frame");
  const bitDepth = profile === 0 ? 8 : bits.flag() ? 12 : 10;
  const colours = { matrix: known(MATRICES[bits.take(3)], "rare colours"), fullRange: bits.flag() };
  const [width, height] = [bits.take(16) + 1, bits.take(16) + 1];
  return { profile: `Profile ${profile}`, width, height, bitDepth, chroma: 1, colours, reorders: false, sideData: [] };
}
