import { isKnownLanguage, parseLanguage } from "../../base/languages/language.ts";
import { onceForEachText } from "../../base/text/remember.ts";

export const CODEC_WORDS =
  /\b(?:dolby(?: digital(?: plus|\+| ex)?)?|dts(?:[- :]?(?:hd|es|x))?(?: (?:ma|hra|master audio))?|true-?hd|atmos|e-?ac-?3|ac-?3|dd[p+]?|(?:he-)?aac(?:-lc)?|flac|alac|l?pcm|opus|vorbis|mp[23]|lossless)(?![a-z])/gi;
export const RATE_WORDS = /\b\d[\d.]{0,20} ?-?(?:kb\/s|kbps|khz|bits?)\b/gi;
export const CHANNEL_WORDS = /(?<![\d.])[1-7]\.[01](?!\d)|\b(?:surround|stereo|mono|\d ?ch(?:annels)?)\b/gi;

export const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];

export const withoutFormat = (name: string): string =>
  name.replace(CODEC_WORDS, " ").replace(RATE_WORDS, " ").replace(CHANNEL_WORDS, " ");

/** Words that name a kind of track, its source or its language, and say nothing of what is in it. */
const LABELS = new Set(
  wordsOf(`audio track sound sub subs subtitle subtitles text only and with srt ass ssa pgs sup vobsub vtt utf ocr
  default styled dvd bd blu ray bluray uhd web itunes netflix amazon us uk gb american british canadian european
  simplified traditional untertitel ton tonspur spur nur sous titres piste vf vff vfq vo subtítulos subtitulos pista
  sottotitoli traccia legendas ondertitels napisy субтитры дорожка 字幕 자막 deutsch englisch français francais anglais
  español espanol inglés castellano latino italiano inglese português portugues inglês brasil brazil nederlands engels
  svenska dansk norsk engelsk engelska suomi polski polskie angielski angielskie русский русские английский английские
  日本語 英語 中文 简体 繁體 한국어`),
);

/** Codes of some language that in a track's name far more often mean something else. */
const NO_LANGUAGES = ["hi", "no", "to", "in", "my", "or", "war", "man", "men", "day", "sun", "car", "cat", "new"];

export const isLabel = onceForEachText((word: string): boolean => {
  if (LABELS.has(word) || /^\d{1,2}$/.test(word)) return true;
  const language = parseLanguage(word);
  return language !== undefined && isKnownLanguage(language) && !NO_LANGUAGES.includes(word);
});

/** The parts of a name between its brackets and dividers, each in lower case and without its labels. */
export function tellingParts(name: string): string[] {
  return withoutFormat(name)
    .split(/[()[\]{}（）【】|/:;@]|\s[-–—]\s/)
    .map((part) =>
      wordsOf(part)
        .filter((word) => !isLabel(word))
        .join(" "),
    )
    .filter(Boolean);
}
