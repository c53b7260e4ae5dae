import { type Bytes, bigEndianBytes, joinBytes } from "../../base/bytes/build.ts";
import { box, boxBytes } from "./box-tree.ts";

/** Times are in seconds. */
export type TextSample = { start: number; end: number; bytes: Uint8Array };

/** At ffmpeg's microseconds, a pause of 36 minutes would overflow a sample's duration. */
const CLOCK = 1000;
const PAUSE = new Uint8Array(2);
const UNKNOWN_LANGUAGE = 0x55c4;

const zeros = (count: number): Uint8Array => new Uint8Array(count);
const wordList = (values: readonly number[]): number[] => values.flatMap((value) => bigEndianBytes(value));
const words = (...values: number[]): number[] => wordList(values);
const boxed = (type: string, ...parts: Bytes[]): Uint8Array => boxBytes([box(type, ...parts)]);

/** What ffmpeg's own encoder writes: centred at the bottom, in white Arial on black. */
const DESCRIPTION = boxed(
  "tx3g",
  words(0, 1, 0),
  [1, 255, 0, 0, 0, 255],
  zeros(12),
  [0, 1, 0, 16, 255, 255, 255, 255],
  boxed("ftab", [0, 1, 0, 1, 5], "Arial"),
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

  const head = boxed("ftyp", "isom", words(0), "isom");
  const durations = samples.flatMap(({ duration }) => [1, duration]);
  const sizes = samples.map(({ bytes }) => bytes.length);
  const table = boxed(
    "stbl",
    boxed("stsd", words(0, 1), DESCRIPTION),
    boxed("stts", words(0, samples.length), wordList(durations)),
    boxed("stsc", samples.length > 0 ? words(0, 1, 1, samples.length, 1) : words(0, 0)),
    boxed("stsz", words(0, 0, samples.length), wordList(sizes)),
    boxed("stco", samples.length > 0 ? words(0, 1, head.length + 8) : words(0, 0)),
  );
  const upright = words(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);
  const inThisFile = boxed("dinf", boxed("dref", words(0, 1), boxed("url ", words(1))));
  const media = boxed(
    "mdia",
    boxed("mdhd", words(0, 0, 0, CLOCK, time), bigEndianBytes(UNKNOWN_LANGUAGE, 2), zeros(2)),
    boxed("hdlr", words(0, 0), "sbtl", zeros(13)),
    boxed("minf", boxed("nmhd", words(0)), inThisFile, table),
  );
  const movie = boxed(
    "moov",
    boxed("mvhd", words(0, 0, 0, CLOCK, time, 0x10000, 0, 0, 0), upright, zeros(24), words(2)),
    boxed("trak", boxed("tkhd", words(3, 0, 0, 1, 0, time), zeros(16), upright, zeros(8)), media),
  );
  return joinBytes([head, boxed("mdat", joinBytes(samples.map(({ bytes }) => bytes))), movie]);
}
