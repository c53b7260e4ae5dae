import { availableParallelism, totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { wrap } from "comlink";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import { messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { type Language, parseLanguage } from "../../../shared/base/languages/language.ts";
import type { OcrOptions } from "../../../shared/media/ocr/read-track.ts";
import type { OcrWorker } from "../../../shared/media/ocr/worker.ts";
import type { OcrSettings } from "../../../shared/plan/settings/schema.ts";
import { externalReader } from "./external.ts";
import { routingOf } from "./preflight.ts";

/** Each worker holds an engine, so a machine with many cores and little memory gets fewer. */
const BYTES_A_WORKER = 400e6;

function localeLanguage(): Language | undefined {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  return parseLanguage(/^[a-z]{2,3}(?=[_.@]|$)/.exec(LC_ALL || LC_MESSAGES || LANG || "")?.[0]);
}

/** Starts a worker for each core, and ends them all when `use` is done. */
export async function withOcr<Result>(
  settings: OcrSettings,
  signal: AbortSignal | undefined,
  use: (options: OcrOptions) => Promise<Result>,
): Promise<Result> {
  const count = Math.max(Math.min(availableParallelism(), Math.floor(totalmem() / BYTES_A_WORKER)), 1);
  const threads = Array.from(
    { length: count },
    () => new Worker(new URL(/* @vite-ignore */ "./ocr-worker.js", import.meta.url), { workerData: settings }),
  );
  // A worker that dies never answers and one in a long call answers late, so neither a death nor a cancel waits for it.
  const died = new Promise<never>((_, reject) => {
    signal?.addEventListener("abort", () => reject(signal.reason), { once: true });
    const onError = (cause: Error): void => {
      const message = `An OCR worker stopped (${messageOf(cause)}); try again with more memory free.`;
      reject(new PlayfitError("ocr-failed", message, { cause }));
    };
    for (const thread of threads) thread.setMaxListeners(0).on("error", onError);
  });
  died.catch(() => {});
  const routing = routingOf(settings);
  const locale = routing.engine === "external" ? localeLanguage() : undefined;
  // A thread that is terminated leaves its child processes running, so those are started from this one.
  const external = externalReader(settings.ocrExternalCommand ?? "");
  try {
    const workers = threads.map((thread): OcrWorker => {
      const worker = wrap<OcrWorker>(nodeEndpoint(thread));
      return {
        segment: (track, pictures) => worker.segment(track, pictures),
        recognise: (spec, images) => (spec.name === "external" ? external : worker).recognise(spec, images),
      };
    });
    const language = parseLanguage(settings.ocrDefaultLanguage);
    const fallbackLanguage = locale ?? { code: "eng" };
    const options = { ...routing, language, fallbackLanguage, workers, signal, glyphCache: settings.ocrGlyphCache };
    return await Promise.race([use(options), died]);
  } finally {
    await Promise.all([external.stop(), ...threads.map((thread) => thread.terminate())]);
  }
}
