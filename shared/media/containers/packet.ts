/** One unit of a track's data. Times are in seconds. `data` may be a view on a read buffer. */
export type Packet = { time: number; duration?: number; data: Uint8Array };

/** Stands where bytes of a track are lost. */
export type Damage = { damaged: string; start?: number };

export type Packets = AsyncGenerator<Packet | Damage>;

/** A subtitle track as its container describes it. */
export type PacketTrack = {
  /** ffprobe's stream index. */
  index: number;
  codec: "hdmv_pgs_subtitle" | "dvd_subtitle" | "dvb_subtitle" | "xsub";
  /** As the file spells it. */
  language?: string;
  title?: string;
  default: boolean;
  forced: boolean;
  screen?: { width: number; height: number };
  /** What the decoder needs beside the packets: the head of a .idx, a DVD's palette, or DVB's page ids. */
  setup?: { form: "idx" | "ycrcb-palette" | "dvb-pages" | "xsub-with-alpha"; bytes: Uint8Array };
  packets(): Packets;
};

/** Unpacks zlib data, and throws if it is damaged or would exceed `mostBytes`. */
export type Inflate = (bytes: Uint8Array, mostBytes: number) => Uint8Array | Promise<Uint8Array>;

/** No subtitle packet comes near this size, so a larger one is damage and is never read. */
export const LARGEST_PACKET = 16 * 1024 * 1024;

export const CUT_SHORT = "the file ends in the middle of the track";
export const PART_MISSING = "a part of the subtitle is missing";
export const GARBAGE = "a part of the file is damaged";

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}
