import { PlayfitError } from "../../../shared/base/errors.ts";
import {
  covers,
  type Language,
  languageName,
  parseLanguage,
  spokenLanguage,
} from "../../../shared/base/languages/language.ts";
import { codecName } from "../../../shared/media/info/codecs.ts";
import { readTrack } from "../../../shared/media/ocr/read-track.ts";
import type { OcrResult } from "../../../shared/media/ocr/reading.ts";
import { bestFirst } from "../../../shared/media/subtitles/bitmap/survey.ts";
import type { BitmapTrack } from "../../../shared/media/subtitles/bitmap/tracks.ts";
import type { OcrSettings } from "../../../shared/plan/settings/schema.ts";
import { withOcr } from "./session.ts";
import { withBitmapTracks } from "./tracks.ts";

export type TrackRequest = {
  index?: number;
  language?: Language;
  signal?: AbortSignal;
  onProgress?(cues: number): void;
};

export function readPictureFile(
  path: string,
  settings: OcrSettings,
  request: TrackRequest,
): Promise<OcrResult & { track: number }> {
  const { signal, onProgress } = request;
  // The workers start up while the file is opened.
  return withOcr(settings, signal, (options) =>
    withBitmapTracks(path, signal, async (tracks) => {
      const track = await chooseTrack(tracks, request);
      const language = request.language ?? spokenLanguage(track.language) ?? options.language;
      return { ...(await readTrack(track.read(), { ...options, language, onProgress })), track: track.index };
    }),
  );
}

/** The named track; else the language's full track, the default one before the others. */
async function chooseTrack(tracks: readonly BitmapTrack[], { index, language }: TrackRequest): Promise<BitmapTrack> {
  if (tracks.length === 0) {
    throw new PlayfitError("refused", 'It has no picture subtitles; "playfit probe" lists what it has.');
  }
  const speaks = (track: BitmapTrack): boolean | undefined => {
    const own = parseLanguage(track.language);
    return own && language && covers(language, own);
  };
  // A lone track is read in the language given, whatever its tag says.
  const inLanguage = tracks.some(speaks)
    ? tracks.filter(speaks)
    : tracks.filter((track) => tracks.length === 1 || speaks(track) === undefined);
  const candidates = index === undefined ? inLanguage : tracks.filter((track) => track.index === index);
  const [best] = await bestFirst(candidates);
  if (best) return best;

  const listed = tracks.map((track) => {
    const own = parseLanguage(track.language);
    return `${track.index} (${codecName(track.codec)}${own ? `, ${languageName(own)}` : ""})`;
  });
  const wanted = index === undefined && language ? `in ${languageName(language)}` : `at index ${index}`;
  throw new PlayfitError(
    "refused",
    `It has no picture subtitles ${wanted}; give --track with one of ${listed.join(", ")}.`,
  );
}
