import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { EngineAssets } from "../../../shared/media/ocr/engines/load.ts";
import type { Backend, OnnxRuntime } from "../../../shared/media/ocr/engines/paddle.ts";
import { type TesseractCore, tesseractEngine } from "../../../shared/media/ocr/engines/tesseract.ts";
import type { OcrSettings } from "../../../shared/plan/settings/schema.ts";
import { installedModels, packagedPaddleFile, readModel } from "./models.ts";

const require = createRequire(import.meta.url);

async function loadTesseractCore(): Promise<TesseractCore> {
  const load = async (build: string): Promise<TesseractCore> => {
    const path = `tesseract.js-core/tesseract-core-${build}`;
    const silent = (): void => {};
    const wasmBinary = await readFile(require.resolve(`${path}.wasm`));
    return require(path)({ wasmBinary, print: silent, printErr: silent });
  };
  // Old NAS processors lack the vector instructions.
  return load("simd-lstm").catch(() => load("lstm"));
}

const GPU_PROVIDERS: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ["cuda"],
  win32: ["dml"],
  darwin: ["coreml"],
};

/** onnxruntime-node is large and optional, so it is used only where the user has installed it. */
function backends(): Backend[] {
  const native = async (): Promise<OnnxRuntime> => require("onnxruntime-node");
  const wasm = async (): Promise<OnnxRuntime> => {
    const runtime = await import("onnxruntime-web");
    runtime.env.wasm.numThreads = 1;
    return runtime;
  };
  return [
    ...(GPU_PROVIDERS[process.platform] ?? []).map((provider) => ({ provider, gpu: true, load: native })),
    { provider: "cpu", gpu: false, load: native },
    { provider: "wasm", gpu: false, load: wasm },
  ];
}

export function engineAssets({ ocrModel, ocrDictionary, ocrDevice }: OcrSettings): EngineAssets {
  return {
    tesseractCore: loadTesseractCore,
    tesseractModel: (model) => readModel(installedModels().get(model) ?? model),
    paddleFile: (file) =>
      file === "weights"
        ? readFile(ocrModel ?? packagedPaddleFile("ch_PP-OCRv4_rec_infer.onnx"))
        : readFile(ocrDictionary ?? packagedPaddleFile("ppocr_keys_v1.txt")),
    backends: backends(),
    accelerator: ocrDevice,
  };
}

export async function assertModelWorks(model: string, data: Uint8Array): Promise<void> {
  try {
    tesseractEngine(await loadTesseractCore(), model, data);
  } catch (cause) {
    throw new PlayfitError(
      "unreadable",
      "That is not a Tesseract model; give a .traineddata file of Tesseract 4 or 5.",
      { cause },
    );
  }
}
