import { languageName, languageTag, parseLanguage } from "../../base/languages/language.ts";
import { onceForEachText } from "../../base/text/remember.ts";
import { channelsName, codecName } from "./codecs.ts";
import { type AudioStream, PURPOSES, type Purpose, type SubtitleStream } from "./media-info.ts";
import { CHANNEL_WORDS, CODEC_WORDS, RATE_WORDS, withoutFormat, wordsOf } from "./name-labels.ts";
import { statedPurpose } from "./stated-purpose.ts";

type Track = AudioStream | SubtitleStream;

/** What `withPurposes` found with the whole film in view, or else what the track says of itself. */
export const purposeOf = (track: Track): Purpose => track.purpose ?? statedPurpose(track) ?? "main";

/** Lower for a track that serves better as the only one of its language. */
export const purposeRank = (track: Track): number => PURPOSES.indexOf(purposeOf(track));

/** Has all of the film's own dialogue. */
export const isFull = (track: Track): boolean => purposeRank(track) <= PURPOSES.indexOf("sdh");

/** The film's own sound, as against its music alone or someone talking over it. */
export const isMainSound: (track: AudioStream) => boolean = isFull;

export const isForced = (track: Track): boolean => track.flags.forced || purposeOf(track) === "forced";

/**
 * Tracks with the same key are the same sound in different formats, so one can stand in for another. What a name says
 * beyond the format counts: "Theatrical mix" in AAC is no stand-in for the remix in DTS.
 */
export function programmeKey(audio: AudioStream): string {
  return `${isMainSound(audio) ? "main" : purposeOf(audio)} ${audio.programme ?? namedProgramme(audio)}`;
}

export const namedProgramme = (audio: AudioStream): string => programmeNamer(audio.language)(audio.title);

const FILLER = wordsOf("audio track main default compatibility compatible compat fallback downmix core embedded ex");

const programmeNamer = onceForEachText((tag: string | undefined) => {
  const language = parseLanguage(tag);
  const filler = [...FILLER, ...(language ? wordsOf(`${languageName(language)} ${language.code}`) : [])];
  return onceForEachText((title: string | undefined) => {
    const words = wordsOf(withoutFormat(title ?? "")).filter((word) => !filler.includes(word));
    return [language && languageTag(language), ...words].join(" ");
  });
});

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
  /\b(sound|audio|video|subtitle|closedcaption|media|data|text) ?handler|^core media|^iso media|^gpac|^mainconcept|^gopro|^(video|sound|audio|subtitle)(handle)?$|#(video|audio|track)|imported with/i;

/** What muxers write in the field that an MP4 track's name also goes in. */
export const isStockName = (name: string): boolean => STOCK_NAME.test(name);
