import { bigEndian } from "../../../base/bytes/byte-source.ts";
import type { SideData } from "../../info/ffprobe-json.ts";

/** `transfer` and `matrix` are the numbers of ITU-T H.273. */
export type Colours = { fullRange?: boolean; transfer?: number; matrix?: number };

export const UNSPECIFIED = 2;

/** What a picture's own bitstream says. */
export type CodedPicture = {
  profile: string;
  level?: number;
  width: number;
  height: number;
  /** Such as "16:15". */
  aspect?: string;
  bitDepth: number;
  /** 1 for 4:2:0, 2 for 4:2:2 and 3 for 4:4:4. */
  chroma: number;
  /** What is absent is left to the container. */
  colours: Colours;
  /** Absent where only the packets' times tell. */
  reorders?: boolean;
  refFrames?: number;
  /** Its first frame is interlaced. */
  interlaced?: boolean;
  /** Its first frame names an order of fields, which counts where the container is silent. */
  ordersFields?: boolean;
  sideData: SideData[];
};

/** The start of a packet, and the size of the whole. */
export type PacketHead = { bytes: Uint8Array; size: number };

const CORNERS = ["red", "green", "blue", "white_point"].flatMap((name) => [`${name}_x`, `${name}_y`]);

/** `corners` are x and y of red, green, blue and white. */
export const masteringData = (corners: readonly number[], max: number, min: number): SideData => ({
  side_data_type: "Mastering display metadata",
  ...Object.fromEntries(CORNERS.map((name, at) => [name, corners[at]])),
  max_luminance: max,
  min_luminance: min,
});

export const lightData = (content: number, average: number): SideData => ({
  side_data_type: "Content light level metadata",
  max_content: content,
  max_average: average,
});

/** As HEVC and MP4 store it, with green first. */
export function masteringIn(bytes: Uint8Array): SideData {
  const corners = [8, 10, 0, 2, 4, 6, 12, 14].map((at) => bigEndian(bytes, at, 2) / 50_000);
  return masteringData(corners, bigEndian(bytes, 16, 4) / 10_000, bigEndian(bytes, 20, 4) / 10_000);
}

export const lightIn = (bytes: Uint8Array): SideData => lightData(bigEndian(bytes, 0, 2), bigEndian(bytes, 2, 2));

export const dolbyVisionIn = (record: Uint8Array): SideData => ({
  side_data_type: "DOVI configuration record",
  dv_profile: bigEndian(record, 2, 1) >> 1,
  bl_present_flag: bigEndian(record, 3, 1) & 1,
  dv_bl_signal_compatibility_id: bigEndian(record, 4, 1) >> 4,
});

export const CAPTIONS = "ATSC A53 Part 4 Closed Captions";

/** HDR10+ or closed captions, in a message of ITU-T T.35. */
export function registeredDataIn(bytes: Uint8Array): SideData[] {
  if (bigEndian(bytes, 0, 6) === 0xb5_003c_0001_04) return [{ side_data_type: "SMPTE2094-40 (HDR10+)" }];
  const isA53 = bigEndian(bytes, 0, 3) === 0xb5_0031 && bigEndian(bytes, 3, 5) === 0x47413934_03;
  const marks = bytes[8] ?? 0;
  return isA53 && marks & 0x40 && marks & 31 ? [{ side_data_type: CAPTIONS }] : [];
}
