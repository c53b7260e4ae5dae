import { messageOf, PlayfitError } from "../../base/errors.ts";
import { flag, type Message, msg } from "../../base/text/message.ts";
import { remembered } from "../../base/text/remember.ts";
import type { Picture } from "../subtitles/bitmap/picture.ts";
import type { EngineSpec, OcrEngine, TextImage, Word } from "./engines/engine.ts";
import { type Segmented, segmentPicture } from "./glyphs/segment.ts";

/** What a worker thread offers, in a page or in Node. Arguments and results are plain data. */
export type OcrWorker = {
  /** For each picture its lines, or nothing if it is damaged. A shape is sent once for each `track`. */
  segment(track: number, pictures: Picture[]): Promise<(Segmented | undefined)[]>;
  /** An error's class does not survive the trip between threads, so a failure comes back as its message. */
  recognise(spec: EngineSpec, images: TextImage[]): Promise<Word[][] | Message>;
};

const REMEMBERED_TRACKS = 64;

export function createOcrWorker(loadEngine: (spec: EngineSpec) => Promise<OcrEngine>): OcrWorker {
  const sent = new Map<number, Set<number>>();
  const engines = new Map<string, Promise<OcrEngine>>();
  return {
    async segment(track, pictures) {
      const keys = sent.get(track) ?? new Set();
      // Forgetting an old track only means that its shapes would be sent again.
      sent.set(track, keys).delete(track - REMEMBERED_TRACKS);
      return pictures.map((picture) => {
        try {
          return segmentPicture(picture, keys);
        } catch (error) {
          if (error instanceof PlayfitError) return undefined;
          throw error;
        }
      });
    },
    async recognise(spec, images) {
      const name = spec.name.startsWith("pp-ocr") ? spec.name : `${spec.name} ${spec.model}`;
      try {
        const engine = await remembered(engines, name, () => loadEngine(spec));
        const results: Word[][] = [];
        for (const image of images) results.push(await engine.read(image));
        return results;
      } catch (error) {
        return error instanceof PlayfitError
          ? error.toJSON()
          : msg`The OCR engine failed (${messageOf(error)}); try another ${flag("ocrEngine")}.`;
      }
    },
  };
}

/** Gives each worker the next task as it becomes free, so that only as many tasks exist at once as there are workers. */
export async function distribute<Task>(
  workers: readonly OcrWorker[],
  tasks: AsyncIterator<Task> | Iterator<Task>,
  work: (worker: OcrWorker, task: Task) => Promise<void>,
): Promise<void> {
  let failed = false;
  const drain = async (worker: OcrWorker): Promise<void> => {
    try {
      for (let next = await tasks.next(); !next.done && !failed; next = await tasks.next()) {
        await work(worker, next.value);
      }
    } catch (error) {
      failed = true;
      throw error;
    }
  };
  // Two at a time each, so that a worker has its next task while its last result travels.
  const outcomes = await Promise.allSettled([...workers, ...workers].map(drain));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
}
