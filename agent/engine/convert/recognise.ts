import { spokenLanguage } from "../../../shared/base/languages/language.ts";
import {
  failedText,
  onResultClock,
  picturesOf,
  type Recognised,
  type TrackText,
  trackText,
} from "../../../shared/convert/pipeline/recognised.ts";
import type { Stream } from "../../../shared/media/info/media-info.ts";
import { type OcrOptions, readTrack } from "../../../shared/media/ocr/read-track.ts";
import { readForReview } from "../../../shared/media/ocr/review.ts";
import type { BitmapTrack } from "../../../shared/media/subtitles/bitmap/tracks.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import { withOcr } from "../ocr/session.ts";
import { withBitmapTracks } from "../ocr/tracks.ts";
import type { Run } from "./plan-file.ts";

/** The tracks are read side by side, so that a film without an index comes off the disk only once. */
export async function recognisePictures(run: Run, input: string, plan: Plan, signal: AbortSignal): Promise<Recognised> {
  const { settings, knownTexts, onReview } = run;
  const wanted = plan.streams.filter(({ action }) => action === "ocr").map(({ source }) => source);
  const known = [...(knownTexts ?? [])].filter(([index]) => wanted.some((source) => source.index === index));
  const sources = wanted.filter(({ index }) => !knownTexts?.has(index));
  if (sources.length === 0) return new Map(known);

  const read = async (source: Stream, tracks: BitmapTrack[], options: OcrOptions): Promise<TrackText> => {
    const items = picturesOf(source, tracks).read();
    const own = { ...options, language: spokenLanguage(source.language) ?? options.language };
    const review = onReview ? await readForReview(items, own) : { reading: await readTrack(items, own), pictures: {} };
    const reading = onResultClock(review.reading, plan.source);
    const text = trackText(source, reading, options.language);
    onReview?.(source, { ...review, reading });
    return text;
  };
  const texts = await withOcr(settings, signal, (own) => {
    const options = run.withOcrTabs?.(own) ?? own;
    return withBitmapTracks(input, signal, (tracks) =>
      Promise.all(sources.map((source) => read(source, tracks, options).catch(failedText))),
    );
  }).catch((error: unknown) => sources.map(() => failedText(error)));
  return new Map([...known, ...sources.map(({ index }, at) => [index, texts[at] as TrackText] as const)]);
}
