import { decodeUnicode, normalizeLines } from "../../../base/text/unicode.ts";
import type { Engine, EngineSpec } from "./engine.ts";
import { type Accelerator, type Backend, paddleEngine } from "./paddle.ts";
import { type TesseractCore, tesseractEngine } from "./tesseract.ts";

/** Where the agent or the page gets the engines' programs and models. */
export type EngineSupply = {
  tesseractCore(): Promise<TesseractCore>;
  tesseractModel(model: string): Promise<Uint8Array>;
  paddleFile(file: "weights" | "dictionary"): Promise<Uint8Array>;
  backends: readonly Backend[];
  accelerator: Accelerator;
};

/** Tesseract's languages share one core. */
export function engineLoader(supply: EngineSupply): (spec: EngineSpec) => Promise<Engine> {
  let core: Promise<TesseractCore> | undefined;
  return async ({ name, model }) => {
    if (name === "tesseract") {
      core ??= supply.tesseractCore();
      const [loaded, data] = await Promise.all([core, supply.tesseractModel(model)]);
      return tesseractEngine(loaded, model, data);
    }
    const [weights, dictionary] = await Promise.all([supply.paddleFile("weights"), supply.paddleFile("dictionary")]);
    return paddleEngine(supply.backends, supply.accelerator, weights, normalizeLines(decodeUnicode(dictionary) ?? ""));
  };
}
