import { expose, wrap } from "comlink";
import { type ErrorJson, PlayfitError } from "../../../shared/base/errors.ts";
import { picturesOf } from "../../../shared/convert/pipeline/recognised.ts";
import type { OcrOptions } from "../../../shared/media/ocr/read-track.ts";
import { type Review, readForReview } from "../../../shared/media/ocr/review.ts";
import type { OcrWorker } from "../../../shared/media/ocr/worker.ts";
import { openTracks, type SubtitleSource } from "./tracks.ts";

// The worker that runs a reading. Sorting a track's shapes takes seconds, which would freeze the page.

export type ReaderRequest = SubtitleSource & {
  track: { index: number; codec: string };
  options: Omit<OcrOptions, "workers" | "signal" | "onProgress">;
  /** One to each OCR worker. */
  ports: MessagePort[];
};

/** An error's class does not survive the trip between threads. */
type ReaderReply = Review | ErrorJson;

const REPORT_EVERY = 10;

async function read(
  { track, options, ports, ...source }: ReaderRequest,
  onProgress: (cues: number) => void,
): Promise<ReaderReply> {
  try {
    return await readForReview(picturesOf(track, await openTracks(source)).read(), {
      ...options,
      workers: ports.map((port): OcrWorker => wrap<OcrWorker>(port)),
      onProgress: (cues) => cues % REPORT_EVERY === 0 && onProgress(cues),
    });
  } catch (error) {
    if (error instanceof PlayfitError) return error.toJSON();
    throw error;
  }
}

export type Reader = typeof read;

expose(read);
