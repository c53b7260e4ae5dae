import { spokenLanguage } from "../../base/languages/language.ts";
import type { Message } from "../../base/text/message.ts";
import { BITMAP_SUBTITLES } from "../info/codecs.ts";
import type { Stream } from "../info/media-info.ts";
import { type Routing, whyUnreadable } from "./engines/routes.ts";

/** The language that the text is in, or a sentence on why there is no text. */
export type OcrOutcome = { language?: string; failure?: Message };

/** What decides, before it starts, whether OCR can read a track. */
export type OcrReach = Routing & { defaultLanguage?: string };

function whyTrackUnreadable(tag: string | undefined, reach: OcrReach): Message | undefined {
  const language = spokenLanguage(tag) ?? spokenLanguage(reach.defaultLanguage);
  return language && whyUnreadable(language, reach);
}

/** The picture tracks whose language has no OCR data. */
export function unreadableTracks(streams: readonly Stream[], reach: OcrReach): [number, OcrOutcome][] {
  return streams.flatMap(({ index, codec, language }): [number, OcrOutcome][] => {
    const failure = BITMAP_SUBTITLES.includes(codec) && whyTrackUnreadable(language, reach);
    return failure ? [[index, { failure }]] : [];
  });
}
