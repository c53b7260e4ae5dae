import { ascii, type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import { PlayfitError } from "../../../base/errors.ts";
import { aviSubtitles, looksLikeAvi } from "../../containers/avi-subtitles.ts";
import { openMatroska } from "../../containers/matroska.ts";
import { matroskaSubtitles } from "../../containers/matroska-subtitles.ts";
import { looksLikeMp4 } from "../../containers/mp4.ts";
import { mp4Subtitles } from "../../containers/mp4-subtitles.ts";
import type { Inflate, Packets, PacketTrack } from "../../containers/packet.ts";
import { isProgramStream, psSubtitles } from "../../containers/program-stream.ts";
import { tsStride } from "../../containers/ts-packets.ts";
import { tsSubtitles } from "../../containers/ts-subtitles.ts";
import { looksLikeWtv } from "../../containers/wtv.ts";
import { wtvSubtitles } from "../../containers/wtv-subtitles.ts";
import { dvbDisplays } from "./dvb.ts";
import { idxTracks, type VobSubSettings, vobSubSettings } from "./idx.ts";
import { MOST_IDX_TRACKS } from "./limits.ts";
import { rgbOf } from "./palette.ts";
import { pgsDisplays } from "./pgs.ts";
import type { TrackItem } from "./picture.ts";
import { subPackets } from "./sub.ts";
import { looksLikeSup, supPackets } from "./sup.ts";
import { cuesOf, type Displays } from "./timeline.ts";
import { vobSubDisplays } from "./vobsub.ts";
import { xsubDisplays } from "./xsub.ts";

/** In a .idx, `index` is the position of the language. */
export type BitmapTrack = Omit<PacketTrack, "packets" | "setup" | "screen"> & {
  /** Each call reads the track from its start. */
  read(): AsyncGenerator<TrackItem>;
};

export type SubtitleInput = {
  source: ByteSource;
  /** The text of the .idx, when `source` is a VobSub .sub. */
  idx?: string;
  inflate: Inflate;
  signal?: AbortSignal;
};

const SNIFFED_BYTES = 32 * 1024;
/** Flash video, Ogg and ASF, none of which carries the formats read here. */
const WITHOUT_PICTURES = /^(FLV|OggS|0&\xb2u)/;

/** The picture subtitle tracks of a file, whose format is told from its content. */
export async function openBitmapTracks({ source: file, idx, inflate, signal }: SubtitleInput): Promise<BitmapTrack[]> {
  const source: ByteSource = {
    size: file.size,
    async read(offset, length) {
      signal?.throwIfAborted();
      // Offsets and lengths come from the file, so they may lie far outside it.
      const available = Math.min(length, file.size - offset);
      return available > 0 ? file.read(offset, available) : new Uint8Array(0);
    },
  };
  const tracks = idx === undefined ? await sniffedTracks(source, inflate) : vobSubTracks(source, idx);
  return tracks.map((track) => {
    const { packets: _packets, setup: _setup, screen: _screen, ...described } = track;
    return {
      ...described,
      async *read() {
        for await (const item of cuesOf(displaysOf(track))) {
          signal?.throwIfAborted();
          yield item;
        }
      },
    };
  });
}

function vobSubTracks(source: ByteSource, idx: string): PacketTrack[] {
  const tracks = idxTracks(idx);
  if (tracks.length === 0) {
    throw new PlayfitError(
      "not-video",
      "The .idx file lists no subtitles. Give the VobSub index that belongs to the .sub.",
    );
  }
  if (tracks.length > MOST_IDX_TRACKS) {
    throw new PlayfitError(
      "refused",
      `The .idx file lists more than the limit of ${MOST_IDX_TRACKS} languages. Extract it again from its source.`,
    );
  }
  const setup = { form: "idx", bytes: new TextEncoder().encode(idx) } as const;
  return tracks.map(({ entries, ...described }, index) => {
    const packets = (): Packets => subPackets(source, entries);
    return { ...described, index, codec: "dvd_subtitle", forced: false, setup, packets };
  });
}

async function sniffedTracks(source: ByteSource, inflate: Inflate): Promise<PacketTrack[]> {
  const matroska = await openMatroska(source);
  if (matroska) return matroskaSubtitles(source, matroska, inflate);
  const head = await source.read(0, SNIFFED_BYTES);
  if (looksLikeMp4(head)) return mp4Subtitles(source);
  if (looksLikeAvi(head)) return aviSubtitles(source);
  if (looksLikeWtv(head)) return wtvSubtitles(source);
  if (WITHOUT_PICTURES.test(ascii(head, 0, 4))) return [];
  if (isProgramStream(head)) return psSubtitles(source);
  const stride = ascii(head, 0, 2) === "PG" && looksLikeSup(head) ? undefined : tsStride(head);
  if (stride) return tsSubtitles(source, stride);
  if (looksLikeSup(head)) {
    return [{ index: 0, codec: "hdmv_pgs_subtitle", default: false, forced: false, packets: () => supPackets(source) }];
  }
  throw new PlayfitError(
    "not-video",
    `The file is ${source.size === 0 ? "empty" : "in no format that holds picture subtitles"}. ` +
      "Give a .sup, a .idx with its .sub, or an MKV, MP4, TS, M2TS, VOB, AVI or WTV file.",
  );
}

function displaysOf({ codec, packets, setup, screen }: PacketTrack): Displays {
  switch (codec) {
    case "hdmv_pgs_subtitle":
      return pgsDisplays(packets());
    case "dvd_subtitle":
      return vobSubDisplays(packets(), { screen, ...dvdSettings(setup) });
    case "dvb_subtitle":
      return dvbDisplays(packets(), setup && [bigEndian(setup.bytes, 0, 2), bigEndian(setup.bytes, 2, 2)]);
    case "xsub":
      return xsubDisplays(packets(), screen ?? { width: 720, height: 480 }, setup?.form === "xsub-with-alpha");
  }
}

function dvdSettings(setup: PacketTrack["setup"]): VobSubSettings {
  if (!setup) return {};
  if (setup.form === "idx") return vobSubSettings(new TextDecoder().decode(setup.bytes));
  if (setup.bytes.every((byte) => byte === 0)) return {};
  const colours = Array.from({ length: 16 }, (_, index) => {
    const [, y = 0, cr = 128, cb = 128] = setup.bytes.subarray(index * 4, index * 4 + 4);
    return rgbOf(y, cr, cb);
  });
  return { colours };
}
