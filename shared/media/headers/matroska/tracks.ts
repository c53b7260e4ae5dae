import { FLAG_IDS } from "../../containers/edit/matroska-fields.ts";
import { ID } from "../../containers/matroska.ts";
import { HEADER_STRIPPING } from "../../containers/matroska-encodings.ts";
import { DISPOSITIONS, FLAG_NAMES } from "../../info/media-info.ts";
import type { FoundStream } from "../found.ts";
import type { PictureCodec, StatedPicture } from "../picture/describe.ts";
import type { StatedSound } from "../sound/describe.ts";
import { TagList } from "../tag-list.ts";
import { known, sure } from "../unsure.ts";
import type { Fields } from "./fields.ts";
import { statedPicture } from "./picture.ts";

export type Track = {
  number: number;
  uid: bigint;
  /** In nanoseconds. */
  delay: number;
  tags: TagList;
  disposition: FoundStream["stream"]["disposition"];
  /** The bytes that the writer took off the front of each frame. */
  stripped: Uint8Array;
  picture?: StatedPicture;
  sound?: StatedSound;
  subtitle?: string;
};

const TYPE = { picture: 1, sound: 2, subtitle: 0x11, metadata: 0x21 };
const ENTRY = { timeScale: 0x23314f, operation: 0xe2 };
const AUDIO = { rate: 0xb5, outputRate: 0x78b5, channels: 0x9f, bits: 0x6264 };
/** Writers strip a sync word or the like, which is put back before each frame that is read. */
const MOST_STRIPPED = 64;

const PICTURES = new Map<string, PictureCodec>([
  ["V_MPEG4/ISO/AVC", "h264"],
  ["V_MPEGH/ISO/HEVC", "hevc"],
  ["V_AV1", "av1"],
  ["V_VP9", "vp9"],
]);
const SOUNDS = new Map([
  ["A_AAC", "aac"],
  ["A_AC3", "ac3"],
  ["A_EAC3", "eac3"],
  ["A_TRUEHD", "truehd"],
  ["A_DTS", "dts"],
  ["A_FLAC", "flac"],
  ["A_OPUS", "opus"],
  ["A_VORBIS", "vorbis"],
  ["A_MPEG/L3", "mp3"],
]);
const SUBTITLES = new Map([
  ["S_TEXT/UTF8", "subrip"],
  ["S_TEXT/ASS", "ass"],
  ["S_TEXT/SSA", "ass"],
  ["S_TEXT/WEBVTT", "unknown"],
  ["D_WEBVTT/SUBTITLES", "webvtt"],
  ["S_HDMV/PGS", "hdmv_pgs_subtitle"],
  ["S_VOBSUB", "dvd_subtitle"],
  ["S_DVBSUB", "dvb_subtitle"],
]);

export function readTrack(entry: Fields): Track {
  sure((entry.float(ENTRY.timeScale) ?? 1) === 1 && !entry.has(ENTRY.operation), "an unusual track");
  const tags = new TagList();
  const language = entry.text(ID.language) ?? "eng";
  sure(language, "an unusual track");
  if (language !== "und") tags.set("language", language);
  tags.set("title", entry.text(ID.name));
  const content = contentOf(entry);
  return {
    number: known(entry.number(ID.trackNumber), "an unusual track"),
    uid: entry.uid(ID.trackUid),
    delay: entry.number(ID.codecDelay) ?? 0,
    tags,
    disposition: dispositionOf(entry),
    stripped: content.subtitle ? new Uint8Array(0) : strippedBytes(entry),
    ...content,
  };
}

function contentOf(entry: Fields): Pick<Track, "picture" | "sound" | "subtitle"> {
  const [type, codecId = ""] = [entry.number(ID.trackType), entry.text(ID.codecId)];
  const unknown = `a track in ${codecId.slice(0, 40)}`;
  if (type === TYPE.picture) return { picture: statedPicture(entry, known(PICTURES.get(codecId), unknown)) };
  if (type === TYPE.subtitle || type === TYPE.metadata) return { subtitle: known(SUBTITLES.get(codecId), unknown) };
  sure(type === TYPE.sound, unknown);
  const audio = entry.child(ID.audio);
  return {
    sound: {
      codec: known(SOUNDS.get(codecId) ?? pcmName(codecId, audio.number(AUDIO.bits)), unknown),
      record: entry.data(ID.codecPrivate) ?? new Uint8Array(0),
      rate: audio.float(AUDIO.outputRate) || (audio.float(AUDIO.rate) ?? 8000),
      channels: audio.number(AUDIO.channels) ?? 1,
    },
  };
}

function pcmName(codecId: string, bits = 0): string | undefined {
  if (codecId === "A_PCM/FLOAT/IEEE") return bits === 32 ? "pcm_f32le" : undefined;
  const order = /^A_PCM\/INT\/(LIT|BIG)$/.exec(codecId)?.[1];
  return order && [16, 24, 32].includes(bits) ? `pcm_s${bits}${order === "LIT" ? "le" : "be"}` : undefined;
}

function dispositionOf(entry: Fields): Record<string, number> {
  const flags = FLAG_NAMES.map((name) => {
    // One element says both: 1 for the original, and 0 for a dub.
    const isOn =
      name === "dub" ? entry.number(FLAG_IDS.dub) === 0 : (entry.number(FLAG_IDS[name]) ?? name === "default");
    return [DISPOSITIONS[name], isOn ? 1 : 0];
  });
  return Object.fromEntries(flags);
}

function strippedBytes(entry: Fields): Uint8Array {
  const [encoding, another] = entry.child(ID.contentEncodings).all(ID.contentEncoding);
  if (!encoding) return new Uint8Array(0);
  const compression = encoding.child(ID.contentCompression);
  const isOfFrames = (encoding.number(ID.contentEncodingScope) ?? 1) === 1 && !encoding.number(ID.contentEncodingType);
  sure(
    !another && isOfFrames && compression.number(ID.compressionAlgorithm) === HEADER_STRIPPING,
    "a compressed or encrypted track",
  );
  const stripped = compression.data(ID.compressionSettings) ?? new Uint8Array(0);
  sure(stripped.length <= MOST_STRIPPED, "an unusual track");
  return stripped;
}
