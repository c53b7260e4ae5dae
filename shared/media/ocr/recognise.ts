import { PlayfitError } from "../../base/errors.ts";
import { remembered } from "../../base/text/remember.ts";
import type { EngineSpec, TextImage, Word } from "./engines/engine.ts";
import type { GlyphLine } from "./glyphs/glyph-set.ts";
import type { Recognise } from "./learning/read-by-look-up.ts";
import { distribute, type OcrWorker } from "./worker.ts";

export type OcrWorkers = { workers: readonly OcrWorker[]; signal?: AbortSignal };

/** Has the workers read each item's image, which is drawn only when a worker is free for it. */
export async function recognise<Item>(
  { workers, signal }: OcrWorkers,
  spec: EngineSpec,
  items: readonly Item[],
  imageOf: (item: Item) => TextImage | undefined,
): Promise<Word[][]> {
  const results: Word[][] = items.map(() => []);
  await distribute(workers, items.entries(), async (worker, [at, item]) => {
    signal?.throwIfAborted();
    const image = imageOf(item);
    const answer = image ? await worker.recognise(spec, [image]) : [];
    signal?.throwIfAborted();
    if ("message" in answer) throw new PlayfitError("ocr-failed", answer);
    results[at] = answer[0] ?? [];
  });
  return results;
}

/** No line is read twice by one engine: where it reads whole lines, the sample for detecting the language counts. */
export function withLineCache(recogniser: (spec: EngineSpec) => Recognise): (spec: EngineSpec) => Recognise {
  const memories = new Map<string, Map<GlyphLine, Word[]>>();
  return (spec) => async (lines) => {
    const memory = remembered(memories, `${spec.name} ${spec.model}`, () => new Map<GlyphLine, Word[]>());
    const fresh = lines.filter((line) => !memory.has(line));
    for (const [at, words] of (await recogniser(spec)(fresh)).entries()) memory.set(fresh[at] as GlyphLine, words);
    return lines.map((line) => memory.get(line) ?? []);
  };
}
