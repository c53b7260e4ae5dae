import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pgs } from "./bitmaps.ts";
import { tempFolder } from "./cli.ts";
import { ffmpeg, srt } from "./films.ts";

const [WIDTH, HEIGHT] = [1280, 140];
const SHADES = 16;

/** Index 0 is the background, 1 the outline, and the rest shade from the outline to the letters. */
export function paletteOf({ fill = [255, 255, 255], outline = [0, 0, 0], box = [0, 0, 0, 0], alpha = 255 } = {}) {
  const shade = (step) =>
    fill.map((value, channel) => Math.round(outline[channel] + ((value - outline[channel]) * step) / (SHADES - 1)));
  return [box, ...Array.from({ length: SHADES }, (_, step) => [...shade(step), alpha])];
}

/** Draws texts (with SRT's tags) through libass, each as a PGS object near the bottom of the screen. */
export async function drawn(texts, { font = "DejaVu Sans", size = 48 } = {}) {
  const folder = tempFolder();
  const clock = (second) => new Date(second * 1000).toISOString().slice(11, 23).replace(".", ",");
  writeFileSync(join(folder, "texts.srt"), srt(...texts.map((text, at) => [clock(at), clock(at + 1), text])));
  // Red is the letters, and green whatever the outline has not covered.
  const style = `FontName=${font},FontSize=${size},PlayResX=${WIDTH},PlayResY=${HEIGHT},Outline=3,PrimaryColour=&H0000FF,MarginV=10`;
  const source = `color=0x00ff00:s=${WIDTH}x${HEIGHT}:r=1:d=${texts.length},format=rgb24,subtitles=${join(folder, "texts.srt")}:force_style='${style}'`;
  await ffmpeg(["-f", "lavfi", "-i", source], "-f rawvideo -pix_fmt rgb24", [join(folder, "frames")]);
  const frames = readFileSync(join(folder, "frames"));
  return texts.map((_, frame) => {
    const pixels = Uint8Array.from({ length: WIDTH * HEIGHT }, (_, at) => {
      const start = (frame * WIDTH * HEIGHT + at) * 3;
      return frames[start + 1] > 128 ? 0 : 1 + Math.round((frames[start] * (SHADES - 1)) / 255);
    });
    return { x: 320, y: 900, width: WIDTH, height: HEIGHT, pixels };
  });
}

/** A `.sup` file in which text N shows from second 2N + 1 for one second. `change` alters each object. */
export async function writeSup(path, texts, { change = () => ({}), ...look } = {}) {
  const objects = await drawn(texts, look);
  const sets = objects.flatMap((object, at) => [
    { time: 2 * at + 1, objects: [{ ...object, ...change(at) }], palette: paletteOf(look) },
    { time: 2 * at + 2 },
  ]);
  writeFileSync(path, pgs(sets));
}

/** The cues of an SRT text, each as its time line and its text. */
export const cuesIn = (text) =>
  text
    .replaceAll("\r", "")
    .trim()
    .split("\n\n")
    .map((block) => ({ time: block.split("\n")[1], text: block.split("\n").slice(2).join("\n") }));

export const textsIn = (path) => cuesIn(readFileSync(path, "utf8")).map((cue) => cue.text);

export const DIALOGUE = [
  "I never thought that we would get this far.",
  "- Where did you put the keys?\n- They were on the table all night.",
  "It is late, and the last train has gone.",
  "We should have asked her about it first.",
];
