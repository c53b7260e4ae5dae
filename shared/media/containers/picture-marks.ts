// What a header says of how to show a picture, in a form that both MP4 and Matroska can be written from.

/** By Matroska's numbers, with ffmpeg's names. `block` is a second view coded beside the first, as MVC is. */
export const STEREO_LAYOUTS = [
  "mono",
  "left_right",
  "bottom_top",
  "top_bottom",
  "checkerboard_rl",
  "checkerboard_lr",
  "row_interleaved_rl",
  "row_interleaved_lr",
  "col_interleaved_rl",
  "col_interleaved_lr",
  "anaglyph_cyan_red",
  "right_left",
  "anaglyph_green_magenta",
  "block_lr",
  "block_rl",
  "custom",
] as const;
export type StereoLayout = (typeof STEREO_LAYOUTS)[number];

/** By MP4's numbers. https://github.com/google/spatial-media/blob/master/docs/spherical-video-v2-rfc.md */
export const MP4_LAYOUTS: readonly StereoLayout[] = ["mono", "top_bottom", "left_right", "custom", "right_left"];

/** MP4's boxes for an equirectangular picture, a cube map and a mesh. Matroska numbers them from 1. */
export const PROJECTIONS = ["equi", "cbmp", "mshp"] as const;

export type Projection = {
  kind: (typeof PROJECTIONS)[number];
  /** Yaw, pitch and roll, in degrees. */
  pose: number[];
  /** The bounds, padding or mesh in hexadecimal, which both containers store alike. Absent where it is too large. */
  data?: string;
};

/** Boxes that only MP4 has, and what each says. */
export const MP4_BOXES = {
  lhvC: "the second view of the 3D picture",
  vexu: "Apple's 3D and projection mark",
  hfov: "the lens's field of view",
  amve: "the light that the HDR picture is meant to be seen in",
  colr: "the picture's ICC colour profile",
  uuid: "the first form of the 360° mark",
};
export type Mp4Box = keyof typeof MP4_BOXES;

export type PictureMarks = {
  stereo?: StereoLayout;
  /** The picture's own packets say or hold it, so any copy keeps it. */
  stereoInPackets?: StereoLayout;
  projection?: Projection;
  /** What Matroska stores beside each packet of VP8 or VP9. Before 6.1, ffmpeg can neither read nor copy HDR10+ there. */
  besidePackets?: "transparency" | "hdr10-plus" | "unread-hdr10-plus";
  /** The data of each in hexadecimal, or null where it is too large. */
  boxes?: Partial<Record<Mp4Box, string | null>>;
};

/** In bytes. The room for a mark is asked for on ffmpeg's command line, which Windows holds to 32,000 characters. */
export const LARGEST_MARK = 12_000;

export const hasMarks = (marks: PictureMarks): boolean => Object.values(marks).some((mark) => mark !== undefined);

/** Bounds of zero: the picture covers the whole sphere. */
export const WHOLE_SPHERE = "00".repeat(20);

/**
 * ffmpeg takes Matroska's display size for that of one view, and so sees pixels wider by this much. mkvmerge, players and
 * MediaInfo take it for the whole picture's.
 */
export function stereoStretch({ stereo = "mono" }: PictureMarks = {}): number {
  if (/^(left_|right_|col_)/.test(stereo)) return 2;
  return /^(top_|bottom_|row_)/.test(stereo) ? 0.5 : 1;
}

/** The shape of a Matroska picture's pixels, given the shape that ffmpeg sees. */
export const unstretched = (pixelAspect: number, marks: PictureMarks | undefined): number =>
  pixelAspect === stereoStretch(marks) ? 1 : pixelAspect;

export const hasSecondView = ({ stereo, stereoInPackets }: PictureMarks = {}): boolean =>
  [stereo, stereoInPackets].some((layout) => layout?.startsWith("block"));
