import type { Picture, TrackItem } from "../subtitles/bitmap/picture.ts";
import { correctedCues, isDoubtful, NO_CORRECTIONS } from "./corrections.ts";
import { type OcrOptions, readTrack } from "./read-track.ts";
import type { OcrResult, ReadCue } from "./reading.ts";

/** A reading with what a person needs to check it: by cue number, the pictures that the cue was read from. */
export type Review = { reading: OcrResult; pictures: Record<number, Picture[]> };

/** A film's track takes about half of this. Later pictures are not kept. */
const MOST_PICTURE_BYTES = 60e6;

/** Reads a track and keeps its pictures. One that gave no text becomes a blank cue, so that it can be typed in. */
export async function readForReview(items: AsyncIterable<TrackItem>, options: OcrOptions): Promise<Review> {
  const shown = new Map<number, { end: number; pictures: Picture[] }>();
  let bytes = 0;
  async function* keeping(): AsyncGenerator<TrackItem> {
    for await (const item of items) {
      if ("pictures" in item && bytes < MOST_PICTURE_BYTES) {
        // The bytes are views, which would keep whole stretches of the film in memory.
        const pictures = item.pictures.map((each) => ({
          ...each,
          pixels: { ...each.pixels, data: new Uint8Array(each.pixels.data) },
        }));
        for (const { pixels } of pictures) bytes += pixels.data.length;
        shown.set(item.start, { end: item.end, pictures });
      }
      yield item;
    }
  }
  const reading = await readTrack(keeping(), options);
  const read = new Set(reading.cues.map(({ start }) => start));
  const blanks = [...new Set(reading.unread.flatMap(({ start }) => start ?? []))].flatMap((start): ReadCue[] => {
    const end = read.has(start) ? undefined : shown.get(start)?.end;
    return end === undefined ? [] : [{ start, end, forced: false, top: false, lines: [] }];
  });
  const cues = [...reading.cues, ...blanks].sort((a, b) => a.start - b.start);
  const pictures = cues.map(({ start }, number) => [number, shown.get(start)?.pictures ?? []]);
  return { reading: { ...reading, cues }, pictures: Object.fromEntries(pictures) };
}

const MOST_DOUBTFUL_PICTURES = 300;

/** Without the pictures that nobody will be asked to look at. */
export function withDoubtfulPictures({ reading, pictures }: Review): Review {
  const doubtful = correctedCues(reading, NO_CORRECTIONS).flatMap((cue, number) => (isDoubtful(cue) ? number : []));
  const kept = doubtful.slice(0, MOST_DOUBTFUL_PICTURES).map((number) => [number, pictures[number] ?? []]);
  return { reading, pictures: Object.fromEntries(kept) };
}
