import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folder, peakMemory, playfit, race, report, seconds } from "./measure.mjs";
import { hasBaseline, hasSamples, sample } from "./samples.mjs";

/** The track several times over, each copy after the one before. */
function repeated(track, times) {
  const bytes = readFileSync(track);
  const starts = [];
  for (let at = 0; at < bytes.length; at += 13 + bytes.readUInt16BE(at + 11)) starts.push(at);
  // Halving every time keeps ten copies within the format's 32-bit clock.
  const length = (bytes.readUInt32BE(starts.at(-1) + 2) >>> 1) + 90_000;
  const copies = Array.from({ length: times }, (_, copy) => {
    const shifted = Buffer.from(bytes);
    for (const at of starts) shifted.writeUInt32BE((bytes.readUInt32BE(at + 2) >>> 1) + copy * length, at + 2);
    return shifted;
  });
  writeFileSync(join(folder, "long.sup"), Buffer.concat(copies));
  return "long.sup";
}

export function run() {
  if (!hasSamples() || !hasBaseline()) return;
  const track = sample("ocr/feature.eng.sup");
  const read = (input) => ["ocr", input, "-o", "out.srt", "--overwrite"];
  // The peer prints the time of Tesseract alone, without decoding the track.
  const baseline = () =>
    Number(
      spawnSync(sample("tools/tesseract-baseline"), [track, "eng", join(folder, "peer.srt")], { encoding: "utf8" })
        .stdout,
    );
  const [ours, peer] = race(3, () => playfit(read(track)), baseline);
  report(
    "OCR of 1,500 cues",
    `${seconds(ours, peer, "Tesseract")}: ${(peer / ours).toFixed(1)} times as fast`,
    ours / peer,
    0.33,
    " times",
  );
  report("memory for that", "peak resident size, workers included", peakMemory(read(track)), 700, " MB");
  const longer = playfit(read(repeated(track, 10)));
  report("OCR of ten times the cues", `${longer.toFixed(2)} s`, longer / ours, 10, " times");
}
