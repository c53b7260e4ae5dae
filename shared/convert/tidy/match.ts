import type { Language } from "../../base/languages/language.ts";
import { extensionOf, stemOf } from "../../base/paths/names.ts";
import { onceForEachText, remembered } from "../../base/text/remember.ts";
import { type NameTags, readLabel, type SubtitleKind } from "./label.ts";
import { bareEpisode, isExtra, isSample, type ParsedName, readName } from "./names.ts";

/** A file in a Subs folder. `folders` are those between that and the file. */
export type SubsFile = { path: string; folders: readonly string[]; name: string };

export type SubtitleCandidate = { path: string; language: Language; kind: SubtitleKind; isSrt: boolean };

export type Matches = {
  /** By the video's file name. */
  fitting: Map<string, SubtitleCandidate[]>;
  /** `videos` are those that it may belong to. */
  unmatched: { path: string; videos: string[]; why: "no-video" | "several-videos" | "no-language" }[];
};

type Video = { file: string; stem: string; name: ParsedName; folder: string };

const TEXT_EXTENSIONS = new Set(["srt", "ass", "ssa", "vtt", "smi", "sami", "sub"]);

/** Says which video of a folder each text subtitle belongs to. `folder` is its name, which may give the season. */
export function matchSubtitles(folder: string, videoFiles: readonly string[], files: readonly SubsFile[]): Matches {
  // Film.mkv and Film.mp4 share their sidecars, and so count as one.
  const byStem = new Map<string, Video>();
  for (const file of videoFiles) {
    const stem = stemOf(file);
    byStem.set(stem, { file, stem, name: readName(stem), folder });
  }
  const videos = [...byStem.values()];
  const films = filmsAmong(videos);
  const matches: Matches = { fitting: new Map(), unmatched: [] };
  for (const { path, folders, name } of files) {
    const { stem, extension } = splitName(name);
    if (!TEXT_EXTENSIONS.has(extension) || (extension === "sub" && hasIndex(path, files))) continue;
    const owners = ownersOf(videos, films, folders, stem);
    const owner = owners.length === 1 ? owners[0] : undefined;
    const label = owner && labelOf(stem, folders, owner.name);
    if (owner && label?.language) {
      const candidate = { path, language: label.language, kind: label.kind, isSrt: extension === "srt" };
      remembered(matches.fitting, owner.file, () => []).push(candidate);
    } else {
      const why = owner ? "no-language" : owners.length > 1 ? "several-videos" : "no-video";
      matches.unmatched.push({ path, videos: owners.map(({ file }) => file), why });
    }
  }
  return matches;
}

/** Most names, such as `2_English.srt`, come in every folder. */
const splitName = onceForEachText((name: string) => ({ stem: stemOf(name), extension: extensionOf(name) }));

/** With an `.idx` beside it, a `.sub` holds pictures. */
function hasIndex(path: string, files: readonly SubsFile[]): boolean {
  const index = `${path.slice(0, -3)}idx`.toLowerCase();
  return files.some((file) => file.path.toLowerCase() === index);
}

function filmsAmong(videos: Video[]): Video[] {
  const whole = videos.filter(({ stem }) => !isSample(stem));
  // Alone in its folder, "The-Big-Short" is no extra.
  return whole.length > 1 ? whole.filter(({ stem }) => !isExtra(stem)) : whole;
}

/** A folder such as `English` or `Forced` says what the file's own name does not. */
function labelOf(stem: string, folders: readonly string[], video: ParsedName): Pick<NameTags, "language" | "kind"> {
  let { language, kind } = readLabel(stem, video);
  for (const folder of folders) {
    const label = readLabel(folder, video);
    if (label.start > 0) continue;
    language ??= label.language;
    if (kind === "full") kind = label.kind;
  }
  return { language, kind };
}

/** The video that it is named after, else those of its episode, else the folder's films. */
function ownersOf(videos: Video[], films: Video[], folders: readonly string[], stem: string): Video[] {
  const parts = [readLabel(stem)];
  for (const folder of folders) parts.push(readLabel(folder));

  const named = videos.filter(
    (video) => isNamedAfter(parts, video) && agrees(parts, video) && !isOtherYear(parts, video),
  );
  if (named.length === 1) return named;
  if (named.length > 1) {
    const longest = Math.max(...named.map(({ name }) => name.spaced.length));
    return named.filter(({ name }) => name.spaced.length === longest);
  }
  const episode = parts.find(({ name }) => name.episodes)?.name.episodes ?? folders.map(bareEpisode).find(Boolean);
  if (episode) return films.filter((video) => episodesOf(video) === episode && agrees(parts, video));
  return films.filter((video) => agrees(parts, video) && !isOtherYear(parts, video) && !namesAnother(parts, video));
}

function isNamedAfter(parts: NameTags[], { name: { spaced } }: Video): boolean {
  return parts.some(
    ({ name }) => name.spaced.length >= spaced.length && name.spaced.slice(0, spaced.length) === spaced,
  );
}

const episodesOf = ({ name, stem }: Video): string | undefined => name.episodes ?? bareEpisode(stem);

function agrees(parts: NameTags[], video: Video): boolean {
  return parts.every(
    ({ name: { episodes, season, piece } }) =>
      (episodes === undefined || episodes === episodesOf(video)) &&
      (season === undefined || season === (video.name.season ?? readName(video.folder).season ?? season)) &&
      (piece === undefined || piece === video.name.piece),
  );
}

function isOtherYear(parts: NameTags[], { name: own }: Video): boolean {
  return (
    own.years.length > 0 &&
    parts.some(({ name: { years } }) => years.length > 0 && !years.some((year) => own.years.includes(year)))
  );
}

const NO_TITLE = /\d|^(the|an?|of|and|movie|film|video|episode|season)$/;

/** Whether it has a title that shares no word with the video's name. A name without a language is reported as that. */
function namesAnother(parts: NameTags[], video: Video): boolean {
  return parts.some(({ name, start, language }, at) => {
    if (start === 0 || (at === 0 && !language && parts.length === 1)) return false;
    const year = name.words.indexOf(name.years[0] ?? "");
    const title = name.words.slice(0, year > 0 ? year : start).filter((word) => !NO_TITLE.test(word));
    return title.length > 0 && !title.some((word) => video.name.words.includes(word));
  });
}
