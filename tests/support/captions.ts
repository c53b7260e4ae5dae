import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { ffmpeg } from "./films.ts";

// Writes CEA-608 as the standard has it, so that no check leans on playfit's own reading.

const withParity = (byte) => (byte.toString(2).split("1").length % 2 === 1 ? byte | 0x80 : byte);

/** A control code, sent twice. */
export const code = (first, second) => [0, 1].map(() => [first, second].map(withParity));
export const letters = (text) =>
  text.match(/..?/g).map((two) => [0, 1].map((at) => withParity(two.charCodeAt(at) || 0)));
export const pause = (frames) => Array.from({ length: frames }, () => [0x80, 0x80]);

/** `lead` is 0x14 for CC1, 0x1c for CC2 and 0x15 for CC3. */
export const popOn = (text, lead = 0x14) => [
  ...code(lead, 0x20),
  ...code(lead, 0x2e),
  ...code(lead & 0x1c, 0x60),
  ...(Array.isArray(text) ? text : letters(text)),
  ...code(lead, 0x2f),
];
export const erase = (lead = 0x14) => code(lead, 0x2c);
export const rollUp = (text) => [...code(0x14, 0x25), ...code(0x14, 0x2d), ...code(0x14, 0x60), ...letters(text)];

/** An MPEG-2 broadcast with one pair of each field in each frame. The frames before `from` have no captions. */
export async function captioned(path, fields, { seconds = 3, from = 0, interlaced = false, more = "" } = {}) {
  const bare = `${path}.m2v`;
  const frameMaker = interlaced ? "-vf interlace=lowpass=off -flags +ilme+ildct" : "-r 30000/1001";
  await ffmpeg(`-f lavfi -i testsrc2=s=160x128:r=60000/1001:d=${seconds} -c:v mpeg2video -q:v 4`, frameMaker, [bare]);
  const [head, ...frames] = readFileSync(bare, "latin1").split("\0\0\x01\x01");
  const userData = (at) => {
    const pairs = fields.flatMap((field, number) => [0xfc + number, ...(field[at - from] ?? [0x80, 0x80])]);
    return at < from ? "" : `\0\0\x01\xb2GA94\x03${String.fromCharCode(0x40 + fields.length, 0xff, ...pairs, 0xff)}`;
  };
  writeFileSync(bare, head + frames.map((frame, at) => `${userData(at)}\0\0\x01\x01${frame}`).join(""), "latin1");
  const sound = `-f lavfi -i sine=r=48000:d=${seconds} -c:v copy -c:a ac3 -metadata:s:a language=eng`;
  await ffmpeg("-fflags +genpts -r 30000/1001 -i", [bare], sound, more, [`file:${path}`]);
  rmSync(bare);
}

/** What ffmpeg's own decoder finds in the picture. */
export const captionsIn = async (path) =>
  (await ffmpeg("-f lavfi -i", [`movie=${path}[out0+subcc]`], "-map 0:s -f srt -")).stdout;
