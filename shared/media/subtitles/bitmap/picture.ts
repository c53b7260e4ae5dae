import type { Damage } from "../../containers/packet.ts";

/** Pixels as the track stores them. They stay compressed until a worker needs them, which keeps memory flat. */
export type CodedPixels = {
  /** "dvd" is the interlaced two-bit run-length code of VobSub and XSUB; "indexed" is a byte for each pixel. */
  format: "pgs" | "dvd" | "indexed";
  data: Uint8Array;
  /** The size of the coded object, of which the picture may show only a part. */
  width: number;
  height: number;
  /** Where the shown part starts in the coded object. */
  cropX: number;
  cropY: number;
  /** For "dvd": where in `data` the even and the odd lines start. Without it, one field follows the other. */
  fieldStarts?: [number, number];
};

/** One object on screen. It is plain data, so that it can be posted to a worker. */
export type Picture = {
  x: number;
  y: number;
  width: number;
  height: number;
  forced: boolean;
  /** Red, green, blue and alpha for each of 256 indexes. For a fade, those of its most opaque step. */
  palette: Uint8Array;
  pixels: CodedPixels;
};

/** What is on screen from `start` to `end`, in seconds. */
export type BitmapCue = { start: number; end: number; screen: { width: number; height: number }; pictures: Picture[] };

/** A track gives its cues in order of time, and `damaged` in place of each one that cannot be read. */
export type TrackItem = BitmapCue | Damage;
