import { createEndpoint, proxy, transfer, wrap } from "comlink";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Language } from "../../../shared/base/languages/language.ts";
import type { Accelerator } from "../../../shared/media/ocr/engines/paddle.ts";
import { GPU_ROUTES } from "../../../shared/media/ocr/engines/routes.ts";
import type { OcrSupport } from "../../../shared/media/ocr/preflight.ts";
import type { Review } from "../../../shared/media/ocr/review.ts";
import { findAdapter } from "./adapter.ts";
import { TESSERACT_MODELS } from "./models.ts";
import { crashOf, startPool } from "./pool.ts";
import type { Reader, ReaderRequest } from "./reader.ts";
import ReaderThread from "./reader.ts?worker";

export type EngineChoice = "auto" | "tesseract" | "pp-ocr-gpu" | "pp-ocr-cpu";

type ReadRequest = Pick<ReaderRequest, "file" | "idx" | "track"> & {
  /** Detected if absent. */
  language?: Language;
  engine: EngineChoice;
  signal: AbortSignal;
  onProgress?(cues: number): void;
};

export const PAGE_OCR_SUPPORT: OcrSupport = { engine: "auto", routes: {}, models: [...TESSERACT_MODELS.keys()] };

async function routingFor(choice: EngineChoice): Promise<[OcrSupport, Accelerator]> {
  if (choice === "tesseract") return [{ ...PAGE_OCR_SUPPORT, engine: choice }, "cpu"];
  if (choice !== "auto") return [{ ...PAGE_OCR_SUPPORT, engine: "pp-ocr-v4" }, choice === "pp-ocr-gpu" ? "gpu" : "cpu"];
  return (await findAdapter()) === "real"
    ? [{ ...PAGE_OCR_SUPPORT, routes: GPU_ROUTES }, "auto"]
    : [PAGE_OCR_SUPPORT, "cpu"];
}

/** Reads one picture track in workers, which all end with it. */
export async function readPictures({ language, engine, signal, onProgress, ...source }: ReadRequest): Promise<Review> {
  const [routing, accelerator] = await routingFor(engine);
  signal.throwIfAborted();
  const reader = new ReaderThread();
  const pool = startPool(accelerator);
  const threads = [reader, ...pool.threads];
  const cancelled = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  const read = async (): Promise<Review> => {
    const ports = await Promise.all(pool.workers.map((worker) => worker[createEndpoint]()));
    const request: ReaderRequest = {
      ...source,
      ports,
      options: { ...routing, language, fallbackLanguage: { code: "eng" } },
    };
    const reply = await wrap<Reader>(reader)(transfer(request, ports), proxy(onProgress ?? (() => {})));
    if ("code" in reply) throw new PlayfitError(reply.code, reply);
    return reply;
  };
  try {
    return await Promise.race([read(), crashOf(threads), cancelled]);
  } finally {
    for (const thread of threads) thread.terminate();
  }
}
