import { spokenLanguage } from "../../base/languages/language.ts";
import type { Message } from "../../base/text/message.ts";
import { BITMAP_SUBTITLES } from "../info/codecs.ts";
import type { Stream } from "../info/media-info.ts";
import { type Routing, whyUnreadable } from "./engines/routes.ts";

/** The language that the text is in, or a sentence on why there is no text. */
export type OcrOutcome = { language?: string; failure?: Message };

/** What decides, before it starts, whether OCR can read a track. */
export type OcrSupport = Routing & { defaultLanguage?: string };

function whyTrackUnreadable(tag: string | undefined, support: OcrSupport): Message | undefined {
  const language = spokenLanguage(tag) ?? spokenLanguage(support.defaultLanguage);
  return language && whyUnreadable(language, support);
}

/** The picture tracks whose language has no OCR data. */
export function unreadableTracks(streams: readonly Stream[], support: OcrSupport): [number, OcrOutcome][] {
  return streams.flatMap(({ index, codec, language }): [number, OcrOutcome][] => {
    const failure = BITMAP_SUBTITLES.includes(codec) && whyTrackUnreadable(language, support);
    return failure ? [[index, { failure }]] : [];
  });
}
