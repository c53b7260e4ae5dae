import { bigEndianBytes, joinBytes } from "../../base/bytes/build.ts";
import { MPEG_CLOCK } from "../../media/containers/pes.ts";

const [FROM, TO] = [1, 28];
const BAR = { x: 340, y: 620, width: 600, height: 40 };

export const TEXT_SUBTITLE = `1\n00:00:0${FROM},000 --> 00:00:${TO},000\nThese subtitles work.\n`;

const word = (value: number): number[] => bigEndianBytes(value, 2);

const segment = (seconds: number, type: number, body: number[]): Uint8Array =>
  joinBytes(["PG", bigEndianBytes(seconds * MPEG_CLOCK), bigEndianBytes(0), [type], word(body.length), body]);

/** A .sup file that shows a white bar on a 720p picture. ffmpeg cannot turn text into pictures. */
export function pictureSubtitle(): Uint8Array {
  const [place, size] = [[BAR.x, BAR.y].flatMap(word), [BAR.width, BAR.height].flatMap(word)];
  const screen = [...word(1280), ...word(720), 0x10];
  const window = [1, 0, ...place, ...size];
  // Each row is one run of colour 1, and its end.
  const rows = Array.from({ length: BAR.height }, () => [0, ...word(0xc000 | BAR.width), 1, 0, 0]).flat();
  return joinBytes([
    segment(FROM, 0x16, [...screen, ...word(0), 0x80, 0, 0, 1, ...word(0), 0, 0, ...place]),
    segment(FROM, 0x17, window),
    segment(FROM, 0x14, [0, 0, 1, 235, 128, 128, 255]),
    segment(FROM, 0x15, [...word(0), 0, 0xc0, ...bigEndianBytes(size.length + rows.length, 3), ...size, ...rows]),
    segment(FROM, 0x80, []),
    segment(TO, 0x16, [...screen, ...word(1), 0, 0, 0, 0]),
    segment(TO, 0x17, window),
    segment(TO, 0x80, []),
  ]);
}
