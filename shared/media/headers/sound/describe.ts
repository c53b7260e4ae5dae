import { isEqual } from "es-toolkit";
import { objectsInPackets, PACKETS_FOR_OBJECTS, possibleObjects } from "../../info/object-sound.ts";
import type { FoundStream } from "../found.ts";
import { known, sure } from "../unsure.ts";
import { readAac } from "./aac.ts";
import { readAc3, readEac3, readTrueHd } from "./dolby.ts";
import { readDts } from "./dts.ts";
import { readFlac, readMp3, readOpus, readVorbis } from "./open-codecs.ts";
import type { CodedSound } from "./speakers.ts";

/** What a container says of a sound track. `record` is the codec's own description. */
export type StatedSound = { codec: string; record: Uint8Array; rate: number; channels: number; bitrate?: number };

type Reader = (record: Uint8Array, packets: readonly Uint8Array[], statedRate: number) => CodedSound;

/** For a codec whose every packet describes itself. */
const byPackets =
  (read: (packet: Uint8Array) => CodedSound): Reader =>
  (_, packets) => {
    const [first, ...others] = packets.map(read);
    sure(first && others.every((other) => isEqual(other, first)), "sound whose format or bitrate changes");
    return first;
  };

const READERS: Record<string, Reader> = {
  aac: readAac,
  ac3: byPackets(readAc3),
  eac3: byPackets(readEac3),
  truehd: byPackets(readTrueHd),
  dts: byPackets(readDts),
  mp3: byPackets(readMp3),
  flac: readFlac,
  opus: readOpus,
  vorbis: readVorbis,
};

const PACKETS: Record<string, number> = { ...PACKETS_FOR_OBJECTS, truehd: 1, ac3: 3, mp3: 8 };

/** How many of a track's first packets `describeSound` wants. */
export const packetsWanted = (codec: string): number => PACKETS[codec] ?? 1;

/**
 * A recording may open with a moment of the stereo that came before it, and ffprobe names the format of the last packet
 * that it reads. So `describeSound` also wants a packet from some seconds in.
 */
export const maySwitch = (sound: StatedSound | undefined): boolean => /^e?ac3$/.test(sound?.codec ?? "");

export function describeSound(stated: StatedSound, packets: readonly Uint8Array[]): FoundStream {
  const { codec } = stated;
  const sampleBits = Number(/^pcm_[sf](\d+)/.exec(codec)?.[1]);
  const coded: CodedSound = sampleBits
    ? { rate: stated.rate, channels: stated.channels, bitrate: stated.rate * stated.channels * sampleBits }
    : known(READERS[codec], "a rare kind of sound")(stated.record, packets, stated.rate);
  const { rate, bitrate = stated.bitrate, ...rest } = coded;
  sure(Number.isInteger(rate) && rate > 0 && rate <= 384_000 && rest.channels && rest.channels <= 64, "unusual sound");
  return {
    stream: { codec_type: "audio", codec_name: codec, sample_rate: `${rate}`, bit_rate: bitrate?.toString(), ...rest },
    objects: possibleObjects(codec, coded.profile) && objectsInPackets(codec, packets),
  };
}
