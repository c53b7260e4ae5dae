import { extensionOf, stemOf } from "../paths/names.ts";
import { type Label, readLabel } from "./label.ts";
import { bareEpisode, isExtra, isSample, type Name, readName } from "./names.ts";

/** A file in a Subs folder. `folders` are those between that and the file. */
export type SubsFile = { path: string; folders: readonly string[]; name: string };

export type Candidate = Label & { path: string; isSrt: boolean };

export type Matches = {
  /** By the video's file name. */
  fitting: Map<string, Candidate[]>;
  /** `videos` are those that it may belong to. */
  unmatched: { path: string; videos: string[]; why: "no-video" | "several-videos" | "no-language" }[];
};

type Video = { file: string; stem: string; name: Name };

const TEXT_EXTENSIONS = new Set(["srt", "ass", "ssa", "vtt", "smi", "sami", "sub"]);

/** Says which video of a folder each text subtitle belongs to. `folder` is its name, which may give the season. */
export function matchSubtitles(folder: string, videoFiles: readonly string[], files: readonly SubsFile[]): Matches {
  // Film.mkv and Film.mp4 share their sidecars, and so count as one.
  const byStem = new Map(videoFiles.map((file) => [stemOf(file), file]));
  const videos = [...byStem].map(([stem, file]) => ({ file, stem, name: readName(stem) }));
  const films = filmsAmong(videos);
  const matches: Matches = { fitting: new Map(), unmatched: [] };
  for (const { path, folders, name } of files) {
    const extension = extensionOf(name);
    if (!TEXT_EXTENSIONS.has(extension) || (extension === "sub" && hasIndex(path, files))) continue;
    const stem = stemOf(name);
    const owners = ownersOf(folder, videos, films, folders, stem);
    const [owner] = owners;
    const label = owner && owners.length === 1 ? labelOf(stem, folders, owner.name) : undefined;
    if (owner && label?.language) {
      const candidate = { ...label, path, isSrt: extension === "srt" };
      if (!matches.fitting.get(owner.file)?.push(candidate)) matches.fitting.set(owner.file, [candidate]);
    } else {
      const why = label ? "no-language" : owner ? "several-videos" : "no-video";
      matches.unmatched.push({ path, videos: owners.map(({ file }) => file), why });
    }
  }
  return matches;
}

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

function labelOf(stem: string, folders: readonly string[], video: Name): Label {
  const own = readLabel(stem, video);
  if (folders.length === 0) return own;
  const labels = [own, ...folders.map((folder) => readLabel(folder, video)).filter(({ isWhole }) => isWhole)];
  return {
    ...own,
    language: labels.find(({ language }) => language)?.language,
    kind: labels.find(({ kind }) => kind !== "full")?.kind ?? "full",
  };
}

/** The video that it is named after, else those of its episode, else the folder's films. */
function ownersOf(folder: string, videos: Video[], films: Video[], folders: readonly string[], stem: string): Video[] {
  const parts = [...folders, stem].map(readName);
  const episodes = parts.find((part) => part.episodes)?.episodes;
  const seasonOf = ({ name }: Video): number | undefined => name.season ?? readName(folder).season;
  const episodesOf = (video: Video): string | undefined => video.name.episodes ?? bareEpisode(video.stem);
  const agrees = (video: Video): boolean =>
    parts.every(
      (part) =>
        (part.episodes === undefined || part.episodes === episodesOf(video)) &&
        (part.season === undefined || part.season === (seasonOf(video) ?? part.season)) &&
        (part.disc === undefined || part.disc === video.name.disc),
    );

  const named = videos.filter(
    (video) =>
      parts.some(({ spaced }) => spaced.startsWith(video.name.spaced)) && agrees(video) && !isOtherYear(parts, video),
  );
  if (named.length > 0) {
    const longest = Math.max(...named.map(({ name }) => name.spaced.length));
    return named.filter(({ name }) => name.spaced.length === longest);
  }
  const episode = episodes ?? folders.map(bareEpisode).find(Boolean);
  if (episode) return films.filter((video) => episodesOf(video) === episode && agrees(video));
  if (isSample(stem) || isExtra(stem)) return [];
  return films.filter(
    (video) =>
      agrees(video) &&
      !isOtherYear(parts, video) &&
      ![...folders, stem].some((part, at) => namesAnother(part, at < folders.length, video)),
  );
}

const isOtherYear = (parts: Name[], { name }: Video): boolean =>
  name.years.length > 0 &&
  parts.some(({ years }) => years.length > 0 && !years.some((year) => name.years.includes(year)));

/** A file's name is often a release group's shorthand, so only one with a year is held to be a title. */
function namesAnother(text: string, isFolder: boolean, video: Video): boolean {
  const { words, years, season } = readName(text);
  if ((!isFolder && years.length === 0) || season !== undefined || readLabel(text).isWhole) return false;
  const title = words.slice(0, years[0] ? words.indexOf(years[0]) || 1 : undefined);
  return !title.some((word) => !/^(the|an?|of|and)$/.test(word) && video.name.words.includes(word));
}
