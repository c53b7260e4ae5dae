import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { dtsFilm } from "./films.mjs";
import { folder, playfit, remove, report, timed } from "./measure.mjs";
import { hasSamples, sample } from "./samples.mjs";

export function run() {
  if (!hasSamples()) return;
  timed("mkvmerge", ["-q", "-o", "disc.mkv", dtsFilm(28), sample("ocr/feature.eng.sup")]);
  playfit("ocr disc.mkv -o out.srt --overwrite", {
    NODE_OPTIONS: `--import ${new URL("./bytes-read.mjs", import.meta.url)}`,
  });
  const [read, size] = [
    Number(readFileSync(join(folder, "bytes-read"), "utf8")),
    statSync(join(folder, "disc.mkv")).size,
  ];
  report(
    "reading one track of a Matroska film",
    `${(read / 1e6).toFixed(0)} MB of ${(size / 1e9).toFixed(2)} GB`,
    (100 * read) / size,
    5,
    "%",
  );
  remove("disc.mkv", dtsFilm(28));
}
