import { PlayfitError } from "../../shared/errors.ts";
import type { Engine, EngineSpec } from "../../shared/ocr/engines/engine.ts";
import { type Accelerator, paddleEngine } from "../../shared/ocr/engines/paddle.ts";
import { type TesseractCore, tesseractEngine } from "../../shared/ocr/engines/tesseract.ts";
import { decodeUnicode, normalizeLines } from "../../shared/text/unicode.ts";
import { decompress } from "../bytes/decompress.ts";
import { fetchAsset } from "../offline/assets.ts";
import { PROGRAMS } from "../offline/engines.ts";
import { BACKENDS } from "./backends.ts";
import { PADDLE_MODEL, TESSERACT_MODELS } from "./models.ts";

const LARGEST_MODEL = 200e6;

async function bytesAt(url: string): Promise<Uint8Array> {
  const bytes = new Uint8Array(await (await fetchAsset(url)).arrayBuffer());
  // Some servers send a .gz file with Content-Encoding, and then it arrives unpacked.
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? decompress("gzip", bytes, LARGEST_MODEL) : bytes;
}

let core: Promise<TesseractCore> | undefined;

async function loadTesseractCore(): Promise<TesseractCore> {
  const silent = (): void => {};
  const simd = await bytesAt(PROGRAMS.simdTesseract);
  // Old processors and browsers lack the vector instructions.
  const [{ default: create }, wasmBinary] = WebAssembly.validate(simd.slice())
    ? [await import("tesseract.js-core/tesseract-core-simd-lstm.js"), simd]
    : [await import("tesseract.js-core/tesseract-core-lstm.js"), await bytesAt(PROGRAMS.plainTesseract)];
  return create({ wasmBinary, print: silent, printErr: silent });
}

/** A WebGPU session takes one run at a time. */
function inTurns(engine: Engine): Engine {
  let last: Promise<unknown> = Promise.resolve();
  return {
    read(image) {
      const words = last.then(() => engine.read(image));
      last = words.catch(() => {});
      return words;
    },
  };
}

export async function loadEngine({ name, model }: EngineSpec, accelerator: Accelerator): Promise<Engine> {
  if (name === "tesseract") {
    const url = TESSERACT_MODELS.get(model);
    if (!url) throw new PlayfitError("ocr-failed", `The page has no OCR data for "${model}"; use the command line.`);
    core ??= loadTesseractCore();
    const [loaded, data] = await Promise.all([core, bytesAt(url)]);
    return tesseractEngine(loaded, model, data);
  }
  const [weights, dictionary] = await Promise.all([bytesAt(PADDLE_MODEL.weights), bytesAt(PADDLE_MODEL.dictionary)]);
  const characters = normalizeLines(decodeUnicode(dictionary) ?? "");
  const engine = await paddleEngine(BACKENDS, accelerator, weights, characters).catch(({ cause }: Error) => {
    if (cause instanceof PlayfitError) throw cause;
    throw new PlayfitError("ocr-failed", "PP-OCR did not start in this browser; choose another engine.", { cause });
  });
  return inTurns(engine);
}
