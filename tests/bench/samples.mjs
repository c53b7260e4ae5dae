import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { root } from "../../agent/launch/prepare.mjs";

export const sample = (name) => resolve(root, process.env.PLAYFIT_SAMPLES || "../shared", name);

export function hasSamples() {
  if (existsSync(sample("ocr"))) return true;
  console.log(`skipped: there are no sample tracks in ${sample("")}; set PLAYFIT_SAMPLES to their folder`);
  return false;
}

export function hasBaseline() {
  const works = (command, ...args) => spawnSync(command, args).status === 0;
  if (works("tesseract", "--version") && works("/usr/bin/python3", "-c", "import numpy, PIL")) return true;
  console.log('skipped: the peer needs "apt-get install tesseract-ocr python3-numpy python3-pil"');
  return false;
}

export function characterErrors(track, result) {
  const args = [sample("tools/score-subtitles"), sample(track.replace(/\w+$/, "srt")), result];
  return JSON.parse(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout).characterErrorPercent;
}
