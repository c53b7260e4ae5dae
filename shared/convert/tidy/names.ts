import { onceForEachText } from "../../base/text/remember.ts";

/** What the name of a video, a subtitle file or a folder says of the programme. */
export type ParsedName = {
  /** In lower case. */
  words: string[];
  /** The words, with a space before and after each, so that a search finds only whole ones. */
  spaced: string;
  season?: number;
  /** `1`, or `1-2` for a double episode. */
  episodes?: string;
  years: string[];
  /** What marks it as less than the whole film: `cd1`, `trailer`. */
  piece?: string;
};

export const isSubsFolder = (name: string): boolean => /^sub(title)?s?$/i.test(name);

const SEASON_AND_EPISODES = / s(\d{1,4}) ?ep?(\d{1,4})((?: ?e\d{1,4})*)(?:v\d)? /;
/** "DD5.1x264" is a codec. */
const CROSSED = / (\d{1,2})x(?!26[45] )(\d{2,3})((?:x\d{2,3})*) /;
const EPISODE = / (?:episode ?|ep ?|e)(\d{1,4}) /;
const SEASON = / (?:season ?|series ?|s)(\d{1,4}) /;
const YEARS = /\b(?:19|20)\d\d\b/g;
const PIECE = / ((?:cd|dis[ck]) ?\d|sample|trailer|featurette|behindthescenes) /;

export const readName: (text: string) => ParsedName = onceForEachText((text: string): ParsedName => {
  // "S01E01-02" is two episodes, and "S01E01 - 02" may be one with a title.
  const plain = text.toLowerCase().replace(/(\de\d+)-(\d{1,3})(?![\da-z])/, "$1e$2");
  const words =
    (/[^ -~]/.test(plain) ? plain.normalize().match(/[\p{L}\p{M}\p{N}]+/gu) : plain.match(/[a-z\d]+/g)) ?? [];
  const spaced = ` ${words.join(" ")} `;
  const both = SEASON_AND_EPISODES.exec(spaced) ?? CROSSED.exec(spaced);
  const season = both?.[1] ?? SEASON.exec(spaced)?.[1];
  const first = both?.[2] ?? EPISODE.exec(spaced)?.[1];
  const last = both?.[3] && /\d+$/.exec(both[3])?.[0];
  return {
    words,
    spaced,
    season: season === undefined ? undefined : Number(season),
    episodes: first && (last ? `${Number(first)}-${Number(last)}` : `${Number(first)}`),
    years: spaced.match(YEARS) ?? [],
    piece: PIECE.exec(spaced)?.[1]?.replace(/^\D+(?=\d)/, "cd"),
  };
});

/** The episode in "03", "03 - Title" or "Show - 03 [720p]". In a subtitle's name such a number is a track's. */
export function bareEpisode(text: string): string | undefined {
  const digits = /(?:^| - )(\d{1,3})(?:$| - | [[(])/.exec(text)?.[1];
  return digits && `${Number(digits)}`;
}

export const isSample = (stem: string): boolean =>
  /^sample([-._]|$)|[-._ ([]sample[)\]]?$|^(rarbg|etrg)\b[.a-z]*$/i.test(stem);

/** By the endings that Plex and Jellyfin give extras. */
export const isExtra = (stem: string): boolean =>
  /(^|[-._ ])trailer ?\d?$|-(behindthescenes|deleted(scene)?|featurette|interview|scene|short|clip|other|extra)\d?$/i.test(
    stem,
  );
