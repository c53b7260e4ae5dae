import { languageName, languageTag, parseLanguage } from "../../base/languages/language.ts";
import { onceForEachText } from "../../base/text/remember.ts";
import { channelsName, codecName } from "./codecs.ts";
import type { AudioStream, Track } from "./media-info.ts";

const CODEC_WORDS =
  /\b(?:dolby(?: digital(?: plus|\+| ex)?)?|dts(?:[- :]?(?:hd|es|x))?(?: (?:ma|hra|master audio))?|true-?hd|atmos|e-?ac-?3|ac-?3|dd[p+]?|(?:he-)?aac(?:-lc)?|flac|alac|l?pcm|opus|vorbis|mp[23]|lossless)(?![a-z])/gi;
const RATE_WORDS = /\b\d[\d.]{0,20} ?-?(?:kb\/s|kbps|khz|bits?)\b/gi;
const CHANNEL_WORDS = /(?<![\d.])[1-7]\.[01](?!\d)|\b(?:surround|stereo|mono|\d ?ch(?:annels)?)\b/gi;

const COMMENTARY = /comment|kommentar|coment[aá]ri|komentarz|комментар|コメンタリー|解说/i;
const DESCRIPTION = /descri(?:ption|ptive|bed)|audiodes[ck]ri|hörfilm/i;

export const isCommentary = ({ flags, title }: Track): boolean => flags.commentary || COMMENTARY.test(title ?? "");
const isDescription = ({ flags, title }: Track): boolean => flags.visualImpaired || DESCRIPTION.test(title ?? "");

/** The film's own sound, as against someone talking over it. */
export const isMainSound = (track: Track): boolean => !isCommentary(track) && !isDescription(track);

export const isForced = ({ flags, title }: Track): boolean =>
  flags.forced || /(?<!non[- ]?|not )\bforced\b/i.test(title ?? "");

export const isForTheDeaf = ({ flags, title }: Track): boolean =>
  flags.hearingImpaired || /\b(sdh|cc)\b/i.test(title ?? "");

/**
 * Tracks with the same key are the same sound in different formats, so one can stand in for another. What a name says
 * beyond the format counts: "Isolated score" in AAC is no stand-in for the film's DTS.
 */
export function programmeKey(audio: AudioStream): string {
  return `${isCommentary(audio)} ${isDescription(audio)} ${programmeNamer(audio.language)(audio.title)}`;
}

const programmeNamer = onceForEachText((tag: string | undefined) => {
  const language = parseLanguage(tag);
  const filler = ["audio", "track", ...(language ? wordsOf(`${languageName(language)} ${language.code}`) : [])];
  return onceForEachText((title: string | undefined) => {
    const name = (title ?? "").replace(CODEC_WORDS, " ").replace(RATE_WORDS, " ").replace(CHANNEL_WORDS, " ");
    return [language && languageTag(language), ...wordsOf(name).filter((word) => !filler.includes(word))].join(" ");
  });
});

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** A name keeps all but what the conversion made false: "English DTS 5.1" becomes "English AAC stereo". */
export function titleAfterEncoding(source: AudioStream, codec: string, channels: number): string | undefined {
  if (!source.title) return undefined;
  const renamed = replaceOnce(source.title, CODEC_WORDS, codecName(codec)).replace(RATE_WORDS, "");
  const title = channels === source.channels ? renamed : replaceOnce(renamed, CHANNEL_WORDS, channelsName(channels));
  if (title === source.title) return title;
  return title
    .replace(/[([][\s,/@-]*[)\]]/g, "")
    .replace(/\s+/g, " ")
    .replace(/^[\s,/@-]+|(?<![\s,/@-])[\s,/@-]+$/g, "");
}

function replaceOnce(title: string, words: RegExp, replacement: string): string {
  let seen = 0;
  return title.replace(words, (_, at: number) => {
    if (seen++ > 0) return "";
    // "DDP5.1" has no space between its words.
    return /[a-z]/i.test(title[at - 1] ?? "") ? ` ${replacement}` : replacement;
  });
}

const STOCK_NAME =
  /\b(sound|audio|video|subtitle|media|data|text) ?handler|^core media|^iso media|^gpac|^mainconcept|^gopro|^(video|sound|audio|subtitle)(handle)?$|#(video|audio|track)|imported with/i;

/** What muxers write in the field that an MP4 track's name also goes in. */
export const isStockName = (name: string): boolean => STOCK_NAME.test(name);
