import { decodeUnicode, normalizeLines } from "../../../base/text/unicode.ts";
import type { EngineSpec, OcrEngine } from "./engine.ts";
import { type Accelerator, type Backend, paddleEngine } from "./paddle.ts";
import { type TesseractCore, tesseractEngine } from "./tesseract.ts";

/** Where the agent or the page gets the engines' programs and models. */
export type EngineAssets = {
  tesseractCore(): Promise<TesseractCore>;
  tesseractModel(model: string): Promise<Uint8Array>;
  paddleFile(file: "weights" | "dictionary"): Promise<Uint8Array>;
  backends: readonly Backend[];
  accelerator: Accelerator;
};

/** Tesseract's languages share one core. */
export function engineLoader(assets: EngineAssets): (spec: EngineSpec) => Promise<OcrEngine> {
  let core: Promise<TesseractCore> | undefined;
  return async ({ name, model }) => {
    if (name === "tesseract") {
      core ??= assets.tesseractCore();
      const [loaded, data] = await Promise.all([core, assets.tesseractModel(model)]);
      return tesseractEngine(loaded, model, data);
    }
    const [weights, dictionary] = await Promise.all([assets.paddleFile("weights"), assets.paddleFile("dictionary")]);
    return paddleEngine(assets.backends, assets.accelerator, weights, normalizeLines(decodeUnicode(dictionary) ?? ""));
  };
}
