import type { ByteSource } from "../../bytes/byte-source.ts";
import { PlayfitError } from "../../errors.ts";
import { idxTracks, vobSubSettings } from "./idx.ts";
import { pgsDisplays } from "./pgs.ts";
import type { TrackItem } from "./picture.ts";
import { subPackets } from "./sub.ts";
import { looksLikeSup, supPackets } from "./sup.ts";
import { cuesOf } from "./timeline.ts";
import { vobSubDisplays } from "./vobsub.ts";

export type BitmapTrack = {
  /** ffprobe's stream index, or in a .idx the position of the language. */
  index: number;
  codec: "hdmv_pgs_subtitle" | "dvd_subtitle" | "dvb_subtitle" | "xsub";
  /** As the file spells it. */
  language?: string;
  title?: string;
  default: boolean;
  forced: boolean;
  /** Each call reads the track from its start. */
  read(): AsyncGenerator<TrackItem>;
};

export type SubtitleInput = {
  source: ByteSource;
  /** The text of the .idx, when `source` is a VobSub .sub. */
  idx?: string;
  /** Unpacks zlib data, and throws if it is damaged or would exceed `mostBytes`. */
  inflate(bytes: Uint8Array, mostBytes: number): Uint8Array | Promise<Uint8Array>;
  signal?: AbortSignal;
};

export async function openBitmapTracks({ source, idx }: SubtitleInput): Promise<BitmapTrack[]> {
  if (idx !== undefined) {
    const settings = vobSubSettings(idx);
    return idxTracks(idx).map((track, index) => ({
      index,
      codec: "dvd_subtitle",
      language: track.language,
      title: track.title,
      default: track.default,
      forced: false,
      read: () => cuesOf(vobSubDisplays(subPackets(source, track), settings)),
    }));
  }
  if (looksLikeSup(await source.read(0, 65536))) {
    return [
      {
        index: 0,
        codec: "hdmv_pgs_subtitle",
        default: false,
        forced: false,
        read: () => cuesOf(pgsDisplays(supPackets(source))),
      },
    ];
  }
  throw new PlayfitError(
    "not-video",
    "This is not a file with picture subtitles. Give a .sup, or a .idx with its .sub.",
  );
}
