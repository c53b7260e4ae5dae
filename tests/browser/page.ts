import { textCueOf } from "../../shared/ocr/reading.ts";
import { readFile } from "../../web/ocr/read-file.ts";

export async function read(bytes, options) {
  const { cues, engine } = await readFile(new Blob([Uint8Array.from(bytes)]), options);
  return { engine, texts: cues.map((cue) => textCueOf(cue).text) };
}
