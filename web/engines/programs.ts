import ffmpegCore from "@ffmpeg/core/wasm?url";
import onnxForGpu from "onnxruntime-web/ort-wasm-simd-threaded.asyncify.wasm?url";
import onnx from "onnxruntime-web/ort-wasm-simd-threaded.wasm?url";
import plainTesseract from "tesseract.js-core/tesseract-core-lstm.wasm?url";
import simdTesseract from "tesseract.js-core/tesseract-core-simd-lstm.wasm?url";
import { engineCache } from "./assets.ts";
import { PADDLE_MODEL, TESSERACT_MODELS } from "./ocr/models.ts";

export const PROGRAMS = { ffmpegCore, onnx, onnxForGpu, plainTesseract, simdTesseract };

export type Engine = { name: string; use: string; files: string[] };

export const ENGINES: Engine[] = [
  { name: "ffmpeg", use: "Reads and converts videos", files: [ffmpegCore] },
  {
    name: "Tesseract",
    use: `Reads picture subtitles in ${TESSERACT_MODELS.size} languages`,
    files: [simdTesseract, plainTesseract, ...TESSERACT_MODELS.values()],
  },
  {
    name: "PP-OCR",
    use: "Reads Chinese, and English on a GPU",
    files: [onnx, onnxForGpu, ...Object.values(PADDLE_MODEL)],
  },
];

/** Removes the engines of earlier versions. Another copy of the page may live in another folder of this site. */
export async function dropOldEngines(): Promise<void> {
  const cache = await engineCache();
  const wanted = ENGINES.flatMap(({ files }) => files);
  const folder = new URL(".", ffmpegCore).href;
  for (const { url } of (await cache?.keys()) ?? []) {
    if (url.startsWith(folder) && !wanted.includes(url)) await cache?.delete(url);
  }
}
