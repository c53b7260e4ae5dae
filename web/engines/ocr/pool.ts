import { type Remote, wrap } from "comlink";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Accelerator } from "../../../shared/media/ocr/engines/paddle.ts";
import type { OcrWorker } from "../../../shared/media/ocr/worker.ts";
// Imported so, because Vite cannot find a worker whose options are computed.
import OcrThread from "./worker.ts?worker";

/** Each holds an engine, and a tab has less memory than its machine. */
const MOST_WORKERS = 8;
/** They share one GPU, and each holds a model on it. */
const MOST_ON_A_GPU = 2;

export type Pool = { threads: Worker[]; workers: Remote<OcrWorker>[] };

export function startPool(accelerator: Accelerator): Pool {
  const count = Math.min(navigator.hardwareConcurrency || 1, accelerator === "cpu" ? MOST_WORKERS : MOST_ON_A_GPU);
  const threads = Array.from({ length: count }, () => new OcrThread({ name: accelerator }));
  return { threads, workers: threads.map((thread) => wrap<OcrWorker>(thread)) };
}

/** A worker that fails to start never answers, so its failure has to end the wait. */
export function crashOf(threads: readonly Worker[]): Promise<never> {
  return new Promise((_, reject) => {
    const fail = (cause: Event): void =>
      reject(new PlayfitError("ocr-failed", "An OCR worker stopped; reload the page and try again.", { cause }));
    for (const thread of threads) thread.addEventListener("error", fail);
  });
}
