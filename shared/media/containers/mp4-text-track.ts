import { joined } from "./packet.ts";

/** Times are in seconds. */
export type TextSample = { start: number; end: number; bytes: Uint8Array };

type Bytes = Uint8Array | number[];

/** At ffmpeg's microseconds, a pause of 36 minutes would overflow a sample's duration. */
const CLOCK = 1000;
const PAUSE = new Uint8Array(2);
const UNKNOWN_LANGUAGE = 0x55c4;

export function numberBytes(width: number, ...values: number[]): Uint8Array {
  return numberList(width, values);
}

function numberList(width: number, values: readonly number[]): Uint8Array {
  const byteAt = (at: number): number => (values[Math.floor(at / width)] ?? 0) / 256 ** (width - 1 - (at % width));
  return Uint8Array.from({ length: values.length * width }, (_, at) => byteAt(at));
}

const letters = (text: string): Uint8Array => new TextEncoder().encode(text);
const zeros = (count: number): Uint8Array => new Uint8Array(count);
const words = (...values: number[]): Uint8Array => numberList(4, values);

export function boxBytes(type: string, ...parts: Bytes[]): Uint8Array {
  const data = joined(parts.map((part) => Uint8Array.from(part)));
  return joined([words(data.length + 8), letters(type), data]);
}

/** What ffmpeg's own encoder writes: centred at the bottom, in white Arial on black. */
const DESCRIPTION = boxBytes(
  "tx3g",
  words(0, 1, 0),
  [1, 255, 0, 0, 0, 255],
  zeros(12),
  [0, 1, 0, 16, 255, 255, 255, 255],
  boxBytes("ftab", [0, 1, 0, 1, 5], letters("Arial")),
);

/** An MP4 file of one text track, for ffmpeg to copy. The samples are in order and do not overlap. */
export function mp4TextTrack(shown: readonly TextSample[]): Uint8Array {
  const samples: { duration: number; bytes: Uint8Array }[] = [];
  let time = 0;
  const addUntil = (seconds: number, bytes: Uint8Array): void => {
    const duration = Math.round(seconds * CLOCK) - time;
    if (duration <= 0) return;
    samples.push({ duration, bytes });
    time += duration;
  };
  for (const { start, end, bytes } of shown) {
    addUntil(start, PAUSE);
    addUntil(end, bytes);
  }

  const head = boxBytes("ftyp", letters("isom"), words(0), letters("isom"));
  const durations = samples.flatMap(({ duration }) => [1, duration]);
  const sizes = samples.map(({ bytes }) => bytes.length);
  const table = boxBytes(
    "stbl",
    boxBytes("stsd", words(0, 1), DESCRIPTION),
    boxBytes("stts", words(0, samples.length), numberList(4, durations)),
    boxBytes("stsc", samples.length > 0 ? words(0, 1, 1, samples.length, 1) : words(0, 0)),
    boxBytes("stsz", words(0, 0, samples.length), numberList(4, sizes)),
    boxBytes("stco", samples.length > 0 ? words(0, 1, head.length + 8) : words(0, 0)),
  );
  const upright = words(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);
  const inThisFile = boxBytes("dinf", boxBytes("dref", words(0, 1), boxBytes("url ", words(1))));
  const media = boxBytes(
    "mdia",
    boxBytes("mdhd", words(0, 0, 0, CLOCK, time), numberBytes(2, UNKNOWN_LANGUAGE, 0)),
    boxBytes("hdlr", words(0, 0), letters("sbtl"), zeros(13)),
    boxBytes("minf", boxBytes("nmhd", words(0)), inThisFile, table),
  );
  const movie = boxBytes(
    "moov",
    boxBytes("mvhd", words(0, 0, 0, CLOCK, time, 0x10000, 0, 0, 0), upright, zeros(24), words(2)),
    boxBytes("trak", boxBytes("tkhd", words(3, 0, 0, 1, 0, time), zeros(16), upright, zeros(8)), media),
  );
  return joined([head, boxBytes("mdat", joined(samples.map(({ bytes }) => bytes))), movie]);
}
