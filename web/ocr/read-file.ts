import { wrap } from "comlink";
import { PlayfitError } from "../../shared/errors.ts";
import { parseLanguage } from "../../shared/languages/language.ts";
import type { Accelerator } from "../../shared/ocr/engines/paddle.ts";
import { type OcrOptions, readTrack } from "../../shared/ocr/read-track.ts";
import type { Reading } from "../../shared/ocr/reading.ts";
import type { OcrWorker } from "../../shared/ocr/worker.ts";
import { openBitmapTracks } from "../../shared/subtitles/bitmap/tracks.ts";
import { blobSource } from "../bytes/blob-source.ts";
import { decompress } from "../bytes/decompress.ts";
import { TESSERACT_MODELS } from "./models.ts";
// Imported so, because Vite cannot find a worker whose options are computed.
import OcrThread from "./worker.ts?worker";

export type ReadOptions = Partial<Omit<OcrOptions, "workers" | "models">> & {
  /** The index of the track. The first picture track if absent. */
  track?: number;
  /** The text of the .idx, when the file is a VobSub .sub. */
  idx?: string;
  device?: Accelerator;
};

/** Reads one picture subtitle track of a file into text. */
export async function readFile(file: Blob, { track, idx, device, ...options }: ReadOptions = {}): Promise<Reading> {
  const tracks = await openBitmapTracks({
    source: blobSource(file),
    idx,
    inflate: (bytes, mostBytes) => decompress("deflate", bytes, mostBytes),
    signal: options.signal,
  });
  const chosen = tracks.find(({ index }) => track === undefined || index === track);
  if (!chosen) {
    const missing = track === undefined ? "subtitles" : `subtitle track ${track}`;
    throw new PlayfitError("not-found", `The file has no picture ${missing}; choose another file or track.`);
  }
  return withWorkers(device ?? "auto", (workers) =>
    readTrack(chosen.read(), {
      ...options,
      workers,
      models: [...TESSERACT_MODELS.keys()],
      // Only PP-OCR runs on a GPU, so asking for one is asking for it.
      engine: (options.engine ?? "auto") === "auto" && device === "gpu" ? "pp-ocr-v4" : (options.engine ?? "auto"),
      routes: options.routes ?? {},
      language: options.language ?? parseLanguage(chosen.language),
      fallbackLanguage: options.fallbackLanguage ?? { code: "eng" },
    }),
  );
}

/** Starts a worker for each core, and ends them all when `use` is done. */
async function withWorkers(device: Accelerator, use: (workers: OcrWorker[]) => Promise<Reading>): Promise<Reading> {
  const threads = Array.from({ length: navigator.hardwareConcurrency || 1 }, () => new OcrThread({ name: device }));
  // A worker that fails to start never answers, so its failure has to end the wait.
  const died = new Promise<never>((_, reject) => {
    const fail = (cause: Event): void =>
      reject(new PlayfitError("ocr-failed", "An OCR worker stopped; reload the page and try again.", { cause }));
    for (const thread of threads) thread.addEventListener("error", fail);
  });
  try {
    return await Promise.race([use(threads.map((thread): OcrWorker => wrap<OcrWorker>(thread))), died]);
  } finally {
    for (const thread of threads) thread.terminate();
  }
}
