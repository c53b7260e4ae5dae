import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { srt } from "../support/films.ts";

export const saying = (text) => srt(["00:00:00,200", "00:00:00,900", text]);

export function putFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}
