import pLimit from "p-limit";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import type { EngineSpec, OcrEngine } from "../../../shared/media/ocr/engines/engine.ts";
import { engineLoader } from "../../../shared/media/ocr/engines/load.ts";
import type { Accelerator } from "../../../shared/media/ocr/engines/paddle.ts";
import type { TesseractCore } from "../../../shared/media/ocr/engines/tesseract.ts";
import { fetchAsset } from "../assets.ts";
import { decompress } from "../bytes/decompress.ts";
import { PROGRAMS } from "../programs.ts";
import { BACKENDS } from "./backends.ts";
import { PADDLE_MODEL, TESSERACT_MODELS } from "./models.ts";

const LARGEST_MODEL = 200e6;

async function bytesAt(url: string): Promise<Uint8Array> {
  const bytes = new Uint8Array(await (await fetchAsset(url)).arrayBuffer());
  // Some servers send a .gz file with Content-Encoding, and then it arrives unpacked.
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? decompress("gzip", bytes, LARGEST_MODEL) : bytes;
}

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
function inTurns(engine: OcrEngine): OcrEngine {
  const inTurn = pLimit(1);
  return { read: (image) => inTurn(() => engine.read(image)) };
}

async function tesseractModel(model: string): Promise<Uint8Array> {
  const url = TESSERACT_MODELS.get(model);
  if (url) return bytesAt(url);
  throw new PlayfitError("ocr-failed", `The page has no OCR data for "${model}"; use the command line.`);
}

/** The core's advice on PP-OCR is for the command line. A failed download keeps its own. */
function inPageWords(error: Error): never {
  const download = [error, error.cause].find((each) => hasCode(each, "service-unreachable"));
  const message = "PP-OCR did not start in this browser; choose another engine.";
  throw download ?? new PlayfitError("ocr-failed", message, { cause: error });
}

export function pageEngines(accelerator: Accelerator): (spec: EngineSpec) => Promise<OcrEngine> {
  const load = engineLoader({
    tesseractModel,
    accelerator,
    backends: BACKENDS,
    tesseractCore: loadTesseractCore,
    paddleFile: (file) => bytesAt(PADDLE_MODEL[file]),
  });
  return (spec) => (spec.name === "tesseract" ? load(spec) : load(spec).then(inTurns, inPageWords));
}
