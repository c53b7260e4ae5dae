import plainCore from "tesseract.js-core/tesseract-core-lstm.wasm?url";
import simdCore from "tesseract.js-core/tesseract-core-simd-lstm.wasm?url";
import { messageOf, PlayfitError } from "../../shared/errors.ts";
import type { Engine, EngineSpec } from "../../shared/ocr/engines/engine.ts";
import { type Accelerator, paddleEngine } from "../../shared/ocr/engines/paddle.ts";
import { type TesseractCore, tesseractEngine } from "../../shared/ocr/engines/tesseract.ts";
import { decodeUnicode, normalizeLines } from "../../shared/text/unicode.ts";
import { decompress } from "../bytes/decompress.ts";
import { backends } from "./backends.ts";
import { PADDLE_MODEL, TESSERACT_MODELS } from "./models.ts";

const LARGEST_MODEL = 200e6;

async function fetchAsset(url: string): Promise<Uint8Array> {
  try {
    const response = await fetch(url, { mode: "same-origin" });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    const bytes = new Uint8Array(await response.arrayBuffer());
    // Some servers send a .gz file with Content-Encoding, and then it arrives unpacked.
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? await decompress("gzip", bytes, LARGEST_MODEL) : bytes;
  } catch (cause) {
    const message = `OCR cannot load ${url} (${messageOf(cause)}); check the connection and reload the page.`;
    throw new PlayfitError("ocr-failed", message, { cause });
  }
}

let core: Promise<TesseractCore> | undefined;

async function loadTesseractCore(): Promise<TesseractCore> {
  const silent = (): void => {};
  const simd = await fetchAsset(simdCore);
  // Old processors and browsers lack the vector instructions.
  const [{ default: create }, wasmBinary] = WebAssembly.validate(simd.slice())
    ? [await import("tesseract.js-core/tesseract-core-simd-lstm.js"), simd]
    : [await import("tesseract.js-core/tesseract-core-lstm.js"), await fetchAsset(plainCore)];
  return create({ wasmBinary, print: silent, printErr: silent });
}

export async function loadEngine({ name, model }: EngineSpec, accelerator: Accelerator): Promise<Engine> {
  if (name === "tesseract") {
    const url = TESSERACT_MODELS.get(model);
    if (!url) throw new PlayfitError("ocr-failed", `The page has no OCR data for "${model}"; use the command line.`);
    core ??= loadTesseractCore();
    const [loaded, data] = await Promise.all([core, fetchAsset(url)]);
    return tesseractEngine(loaded, model, data);
  }
  if (name !== "pp-ocr-v4") {
    throw new PlayfitError("ocr-failed", `The ${name} engine does not run in a page; choose tesseract or pp-ocr-v4.`);
  }
  const [available, weights, dictionary] = await Promise.all([
    backends(),
    fetchAsset(PADDLE_MODEL.weights),
    fetchAsset(PADDLE_MODEL.dictionary),
  ]);
  return paddleEngine(available, accelerator, weights, normalizeLines(decodeUnicode(dictionary) ?? ""));
}
