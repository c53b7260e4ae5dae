import { join } from "node:path";
import { folder, playfit } from "./measure.mjs";
import { characterErrors, hasSamples, sample } from "./samples.mjs";

const TRACKS = [
  "feature.eng.sup",
  "dvd.eng.idx",
  ...["deu", "fra", "spa", "rus", "jpn"].map((code) => `bluray.${code}.sup`),
];
const WAYS = [
  ["Tesseract with the cache", [], TRACKS],
  ["Tesseract alone", ["--no-ocr-glyph-cache"], TRACKS],
  ["PP-OCRv4 with the cache", ["--engine", "pp-ocr-v4"], TRACKS.slice(0, 2)],
];

export function run() {
  if (!hasSamples()) return;
  for (const [way, flags, tracks] of WAYS) {
    for (const track of tracks) {
      const time = playfit([
        "ocr",
        sample(`ocr/${track}`),
        "-o",
        "out.srt",
        "--overwrite",
        "--language",
        track.split(".")[1],
        ...flags,
      ]);
      console.log(
        `${way}, ${track}: ${characterErrors(`ocr/${track}`, join(folder, "out.srt"))}% character errors, ${time.toFixed(1)} s`,
      );
    }
  }
}
