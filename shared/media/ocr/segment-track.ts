import { remembered } from "../../base/text/remember.ts";
import type { BitmapCue, TrackItem } from "../subtitles/bitmap/picture.ts";
import type { GlyphShape, PlacedLine, Segmented } from "./glyphs/segment.ts";
import type { OcrResult } from "./reading.ts";
import { distribute, type OcrWorker } from "./worker.ts";

/** A line on screen: its number among the track's distinct lines, and its place. */
export type ShownLine = { line: number; x: number; y: number; picture: number; forced: boolean };

export type ShownCue = Pick<BitmapCue, "start" | "end" | "screen"> & { lines: ShownLine[] };

/** A track without its pictures: each distinct shape and line once, and where the lines appear. */
export type SegmentedTrack = {
  shapes: Map<number, GlyphShape>;
  lines: PlacedLine[];
  cues: ShownCue[];
  unread: OcrResult["unread"];
};

const BATCH_CUES = 16;

let tracksSeen = 0;

type Batch = { number: number; cues: BitmapCue[] };

export async function segmentTrack(
  items: AsyncIterable<TrackItem>,
  workers: readonly OcrWorker[],
  onCue: (cue: ShownCue) => void,
): Promise<SegmentedTrack> {
  const track = tracksSeen++;
  const segmented: SegmentedTrack = { shapes: new Map(), lines: [], cues: [], unread: [] };
  const numbers = new Map<string, number>();
  // Results are taken in the track's order, so that the numbering is the same on every run.
  const waiting = new Map<number, { cues: BitmapCue[]; results: (Segmented | undefined)[] }>();
  let due = 0;

  const add = ({ start, end, screen, pictures }: BitmapCue, results: (Segmented | undefined)[]): void => {
    const lines = results.flatMap((result, picture) => {
      for (const shape of result?.shapes ?? []) {
        if (!segmented.shapes.has(shape.key)) segmented.shapes.set(shape.key, shape);
      }
      return (result?.lines ?? []).map((placed): ShownLine => {
        const [, x = 0, y = 0] = placed;
        const relative = placed.map((value, at) => value - ([0, x, y][at % 3] ?? 0));
        const line = remembered(numbers, relative.join(), () => segmented.lines.push(relative) - 1);
        return { line, x, y, picture, forced: pictures[picture]?.forced ?? false };
      });
    });
    if (results.includes(undefined)) segmented.unread.push({ start, why: "its picture is damaged" });
    else if (lines.length === 0) segmented.unread.push({ start, why: "its picture shows no text" });
    const cue = { start, end, screen, lines };
    segmented.cues.push(cue);
    onCue(cue);
  };

  await distribute(workers, batches(items, segmented.unread), async (worker, { number, cues }) => {
    const pictures = cues.flatMap((cue) => cue.pictures);
    waiting.set(number, { cues, results: await worker.segment(track, pictures) });
    for (let next = waiting.get(due); next; next = waiting.get(due)) {
      waiting.delete(due++);
      for (const cue of next.cues) add(cue, next.results.splice(0, cue.pictures.length));
    }
  });
  return segmented;
}

async function* batches(items: AsyncIterable<TrackItem>, unread: OcrResult["unread"]): AsyncGenerator<Batch> {
  let batch: Batch = { number: 0, cues: [] };
  for await (const item of items) {
    if ("damaged" in item) unread.push({ start: item.start, why: item.damaged });
    else batch.cues.push(item);
    if (batch.cues.length < BATCH_CUES) continue;
    yield batch;
    batch = { number: batch.number + 1, cues: [] };
  }
  if (batch.cues.length > 0) yield batch;
}
