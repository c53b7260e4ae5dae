import { BitReader } from "../../../base/bytes/bit-reader.ts";
import { ascii, littleEndian } from "../../../base/bytes/byte-source.ts";
import { framesIn, LACING } from "../../containers/matroska-laces.ts";
import { known, sure } from "../unsure.ts";
import { type CodedSound, channelsNamed, channelsOf, type Layout } from "./speakers.ts";

const VORBIS_LAYOUTS: Layout[] = ["mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1"];
const FLAC_LAYOUTS: Layout[] = ["mono", "stereo", "3.0", "quad", "5.0(side)", "5.1(side)", "6.1", "7.1"];

/** RFC 9639. A comment may name other speakers than the usual ones. */
export function readFlac(record: Uint8Array, [first]: readonly Uint8Array[]): CodedSound {
  sure(ascii(record, 0, 4) === "fLaC" && record.length >= 42 && first?.[0] === 0xff, "unusual FLAC");
  const bits = new BitReader(record.subarray(18));
  const [rate, count] = [bits.take(20), bits.take(3) + 1];
  const mask = /WAVEFORMATEXTENSIBLE_CHANNEL_MASK=(0x[\da-f]+)/i.exec(new TextDecoder().decode(record))?.[1];
  const channels = mask ? channelsOf(Number(mask)) : channelsNamed(FLAC_LAYOUTS[count - 1]);
  sure(channels.channels === count, "unusual FLAC");
  return { rate, ...channels };
}

/** RFC 7845, 5.1. */
export function readOpus(record: Uint8Array): CodedSound {
  const [count = 0, family] = [record[9], record[18]];
  sure(ascii(record, 0, 8) === "OpusHead" && (family === 1 || (family === 0 && count <= 2)), "unusual Opus");
  return { rate: 48_000, ...channelsNamed(VORBIS_LAYOUTS[count - 1]) };
}

export function readVorbis(record: Uint8Array): CodedSound {
  const [header, , setup] = framesIn(record, LACING.xiph) ?? [];
  sure(header && setup && ascii(header, 0, 7) === "\x01vorbis", "unusual Vorbis");
  return { rate: littleEndian(header, 12, 4), ...channelsNamed(VORBIS_LAYOUTS[(header[11] ?? 0) - 1]) };
}

const MP3_KILOBITS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG_1_LAYER_3 = 0x7ffd;

export function readMp3(packet: Uint8Array): CodedSound {
  const bits = new BitReader(packet);
  sure(bits.take(15) === MPEG_1_LAYER_3, "unusual MP3");
  const [, kilobits, rate] = [bits.flag(), MP3_KILOBITS[bits.take(4) - 1], [44_100, 48_000, 32_000][bits.take(2)]];
  const channels = channelsNamed((bits.take(4) & 3) === 3 ? "mono" : "stereo");
  // A stream of variable bitrate opens with silence at the lowest.
  sure(kilobits && kilobits > 32, "MP3 whose bitrate may vary");
  return { rate: known(rate, "unusual MP3"), bitrate: kilobits * 1000, ...channels };
}
