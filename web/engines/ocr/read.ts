import { createEndpoint, proxy, transfer, wrap } from "comlink";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Language } from "../../../shared/base/languages/language.ts";
import type { Accelerator } from "../../../shared/media/ocr/engines/paddle.ts";
import { GPU_ROUTES } from "../../../shared/media/ocr/engines/routes.ts";
import type { OcrReach } from "../../../shared/media/ocr/foresee.ts";
import type { Review } from "../../../shared/media/ocr/review.ts";
import { findAdapter } from "./adapter.ts";
import { TESSERACT_MODELS } from "./models.ts";
import { deathOf, startPool } from "./pool.ts";
import type { Order, Reader } from "./reader.ts";
import ReaderThread from "./reader.ts?worker";

export type EngineChoice = "auto" | "tesseract" | "pp-ocr-gpu" | "pp-ocr-cpu";

export type ReadRequest = Pick<Order, "file" | "idx" | "track"> & {
  /** Detected if absent. */
  language?: Language;
  engine: EngineChoice;
  signal: AbortSignal;
  onProgress?(cues: number): void;
};

export const PAGE_REACH: OcrReach = { engine: "auto", routes: {}, models: [...TESSERACT_MODELS.keys()] };

async function meansFor(choice: EngineChoice): Promise<[OcrReach, Accelerator]> {
  if (choice === "tesseract") return [{ ...PAGE_REACH, engine: choice }, "cpu"];
  if (choice !== "auto") return [{ ...PAGE_REACH, engine: "pp-ocr-v4" }, choice === "pp-ocr-gpu" ? "gpu" : "cpu"];
  return (await findAdapter()) === "real" ? [{ ...PAGE_REACH, routes: GPU_ROUTES }, "auto"] : [PAGE_REACH, "cpu"];
}

/** Reads one picture track in workers, which all end with it. */
export async function readPictures({ language, engine, signal, onProgress, ...source }: ReadRequest): Promise<Review> {
  const [routing, accelerator] = await meansFor(engine);
  signal.throwIfAborted();
  const reader = new ReaderThread();
  const pool = startPool(accelerator);
  const threads = [reader, ...pool.threads];
  const cancelled = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  const read = async (): Promise<Review> => {
    const ports = await Promise.all(pool.workers.map((worker) => worker[createEndpoint]()));
    const order: Order = { ...source, ports, options: { ...routing, language, fallbackLanguage: { code: "eng" } } };
    const answer = await wrap<Reader>(reader)(transfer(order, ports), proxy(onProgress ?? (() => {})));
    if ("code" in answer) throw new PlayfitError(answer.code, answer.message);
    return answer;
  };
  try {
    return await Promise.race([read(), deathOf(threads), cancelled]);
  } finally {
    for (const thread of threads) thread.terminate();
  }
}
