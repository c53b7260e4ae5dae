import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { PlayfitError } from "../../base/errors.ts";
import { bytesIn, child, numberIn, textIn } from "./ebml.ts";
import { ID, type Matroska, readSection, trackEntries } from "./matroska.ts";
import type { MatroskaBlock } from "./matroska-blocks.ts";
import { canUnpack, type Encoding, encodingsOf, SCOPE, unpack } from "./matroska-encodings.ts";
import { trackBlocks } from "./matroska-index.ts";
import type { Damage, Inflate, Packets, PacketTrack } from "./packet.ts";

const CODECS = new Map<string, PacketTrack["codec"]>([
  ["S_HDMV/PGS", "hdmv_pgs_subtitle"],
  ["S_VOBSUB", "dvd_subtitle"],
  ["S_DVBSUB", "dvb_subtitle"],
]);

export async function matroskaSubtitles(source: ByteSource, file: Matroska, inflate: Inflate): Promise<PacketTrack[]> {
  const section = await readSection(source, file, ID.tracks);
  if (!section) {
    throw new PlayfitError(
      "unreadable",
      "The Matroska file's list of tracks is damaged. Get the file again from its source.",
    );
  }
  const info = (await readSection(source, file, ID.info))?.bytes ?? new Uint8Array(0);
  const nanosecondsPerTick = numberIn(info, child(info, undefined, ID.timestampScale)) || 1e6;
  const writer = textIn(info, child(info, undefined, ID.writingApp)) ?? "";

  const { bytes } = section;
  const tracks: PacketTrack[] = [];
  for (const [index, entry] of trackEntries(section).entries()) {
    const text = (id: number): string | undefined => textIn(bytes, child(bytes, entry, id));
    const number = (id: number): number | undefined => numberIn(bytes, child(bytes, entry, id));
    const codec = CODECS.get(text(ID.codecId) ?? "");
    if (!codec) continue;
    const encodings = encodingsOf(bytesIn(bytes, entry));
    const codecPrivate = bytesIn(bytes, child(bytes, entry, ID.codecPrivate));
    const setup = await unpack(codecPrivate, encodings, SCOPE.codecPrivate, inflate);
    const language = text(ID.languageBcp47) ?? text(ID.language) ?? "eng";
    const key = { number: number(ID.trackNumber) ?? 0, uid: number(ID.trackUid) };
    tracks.push({
      index,
      codec,
      language: language === "und" ? undefined : language,
      title: text(ID.name),
      default: number(ID.flagDefault) !== 0,
      forced: Boolean(number(ID.flagForced)),
      // Page ids are left out: a Matroska track holds one service, and muxers do not always renumber its pages.
      setup: setup && codec === "dvd_subtitle" ? { form: "idx", bytes: setup } : undefined,
      packets: () => packetsOf(trackBlocks(source, file, key, writer), encodings, nanosecondsPerTick, inflate),
    });
  }
  return tracks;
}

async function* packetsOf(
  blocks: AsyncGenerator<MatroskaBlock | Damage>,
  encodings: Encoding[],
  nanosecondsPerTick: number,
  inflate: Inflate,
): Packets {
  if (!canUnpack(encodings)) {
    throw new PlayfitError(
      "unreadable",
      "The subtitle track is encrypted, or compressed with something other than zlib. Extract it with mkvextract and try that file.",
    );
  }
  const seconds = (ticks: number): number => (ticks * nanosecondsPerTick) / 1e9;
  for await (const block of blocks) {
    if ("damaged" in block) {
      yield block;
      continue;
    }
    const time = seconds(block.time);
    const data = block.laced ? undefined : await unpack(block.data, encodings, SCOPE.blocks, inflate);
    if (data) yield { time, duration: block.duration && seconds(block.duration), data };
    else yield { damaged: "the subtitle cannot be unpacked", start: time };
  }
}
