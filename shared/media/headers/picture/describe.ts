import type { SideData } from "../../info/ffprobe-json.ts";
import type { FoundStream } from "../found.ts";
import { known, sure } from "../unsure.ts";
import { readAv1 } from "./av1.ts";
import { type Colours, type PacketHead, UNSPECIFIED } from "./coded.ts";
import { readH264 } from "./h264.ts";
import { readHevc } from "./hevc.ts";
import { readVp9 } from "./vp9.ts";

const READERS = { h264: readH264, hevc: readHevc, av1: readAv1, vp9: readVp9 };
export type PictureCodec = keyof typeof READERS;

/** What a container says of a picture. `record` is the codec's own description. */
export type StatedPicture = {
  codec: PictureCodec;
  record: Uint8Array;
  width: number;
  height: number;
  aspect?: string;
  /** Frames over seconds. */
  rate: [number, number];
  interlaced?: boolean;
  colours: Colours;
  sideData: SideData[];
};

/** A frame's messages come before its slices, and take far less than this. */
export const PICTURE_HEAD = 12 * 1024;

const MATRICES: Record<number, string> = {
  1: "bt709",
  2: "unknown",
  5: "bt470bg",
  6: "smpte170m",
  7: "smpte240m",
  9: "bt2020nc",
  10: "bt2020c",
};
const HDR_TRANSFERS: Record<number, string> = { 16: "smpte2084", 18: "arib-std-b67" };
const CHROMAS: Record<number, string> = { 1: "420", 2: "422", 3: "444" };

/** Outside these, ffprobe's idea of a film's start or rate depends on how far it has read. */
const RATES = { slowest: 5, fastest: 240 };

/** `times` are those of the first packets, in the order of storage. */
export function describePicture(stated: StatedPicture, first: PacketHead, times: readonly number[]): FoundStream {
  const coded = READERS[stated.codec](stated.record, first);
  const { width, height, bitDepth } = coded;
  sure(width === stated.width && height === stated.height, "a picture of another size than its container says");
  sure(width > 0 && height > 0 && [8, 10, 12].includes(bitDepth), "an unusual picture");
  const [frames, seconds] = stated.rate;
  sure(frames / seconds >= RATES.slowest && frames / seconds <= RATES.fastest, "an unusual frame rate");
  const { fullRange, matrix = UNSPECIFIED, transfer = UNSPECIFIED } = agreed(coded.colours, stated.colours);
  const reorders = coded.reorders ?? times.some((time, at) => time < (times[at - 1] ?? time));
  return {
    stream: {
      codec_type: "video",
      codec_name: stated.codec,
      profile: coded.profile,
      level: coded.level,
      width,
      height,
      sample_aspect_ratio: stated.aspect ?? coded.aspect,
      pix_fmt: `yuv${known(CHROMAS[coded.chroma], "a picture without colour")}p${bitDepth > 8 ? `${bitDepth}le` : ""}`,
      color_range: fullRange ? "pc" : "tv",
      color_space: known(MATRICES[matrix], "rare colours"),
      color_transfer: HDR_TRANSFERS[transfer],
      field_order: (stated.interlaced ?? coded.ordersFields) ? "tt" : "progressive",
      has_b_frames: Number(reorders),
      refs: coded.refFrames,
      avg_frame_rate: `${frames}/${seconds}`,
      side_data_list: stated.sideData,
    },
    frame: { interlaced_frame: Number(coded.interlaced ?? false), side_data_list: coded.sideData },
  };
}

/** Where the two differ in what matters, versions of ffprobe differ in which they believe. */
function agreed(coded: Colours, stated: Colours): Colours {
  const colours = {
    fullRange: coded.fullRange ?? stated.fullRange,
    transfer: coded.transfer ?? stated.transfer,
    matrix: coded.matrix ?? stated.matrix,
  };
  const { fullRange = colours.fullRange, matrix = UNSPECIFIED, transfer = UNSPECIFIED } = stated;
  sure(
    fullRange === colours.fullRange &&
      (matrix === UNSPECIFIED || matrix === colours.matrix) &&
      (transfer === UNSPECIFIED || HDR_TRANSFERS[transfer] === HDR_TRANSFERS[colours.transfer ?? UNSPECIFIED]),
    "colours that the picture and its container state differently",
  );
  return colours;
}
