import { covers, parseLanguage } from "../../base/languages/language.ts";
import { byQuality, isLossless, isSurround } from "./codecs.ts";
import type { AudioStream, MediaInfo, Purpose, Stream, SubtitleStream } from "./media-info.ts";
import { tellingParts } from "./name-labels.ts";
import { statedPurpose } from "./stated-purpose.ts";
import { namedProgramme } from "./track-names.ts";

type Film = Pick<MediaInfo, "streams" | "title" | "duration">;
type Labelled<Kind> = { track: Kind; name?: string; stated?: Purpose };

/** Dialogue runs at 6 to 15 cues a minute, and even a quiet film has more than a quarter of its SDH track's. */
const MOST_FORCED_A_MINUTE = 4;
const MOST_FORCED_SHARE = 1 / 4;
const FEWEST_TO_COMPARE = 5;

/** Too few cues for a film's dialogue. */
export const isSparse = (cues: number, seconds = 2400): boolean =>
  cues <= Math.max((seconds / 60) * MOST_FORCED_A_MINUTE, 10);

/** The film, with `purpose` on each sound and subtitle track where the track alone would give another answer. */
export function withPurposes<Media extends Film>(media: Media): Media {
  const sounds: Labelled<AudioStream>[] = [];
  const texts: Labelled<SubtitleStream>[] = [];
  const labelled = <Kind extends AudioStream | SubtitleStream>(track: Kind): Labelled<Kind> => {
    const name = withoutFilmTitle(track.title, media.title);
    return { track, name, stated: statedPurpose(track, name) };
  };
  for (const stream of media.streams) {
    if (stream.type === "audio") sounds.push(labelled(stream));
    if (stream.type === "subtitle") texts.push(labelled(stream));
  }
  const found = new Map<Stream, Stream>();
  const note = (track: AudioStream | SubtitleStream, purpose: Purpose, programme?: string): void => {
    const isPlain = !track.purpose && !programme && purpose === (statedPurpose(track) ?? "main");
    if (!isPlain) found.set(track, Object.assign({}, track, { purpose }, track.type === "audio" && { programme }));
  };
  for (const each of sounds) note(each.track, ...soundPurpose(each, sounds));
  for (const each of texts) note(each.track, subtitlePurpose(each, texts, media.duration));
  return found.size === 0 ? media : { ...media, streams: media.streams.map((stream) => found.get(stream) ?? stream) };
}

/** Releases often name every track after the film, which may be called "Signs". */
function withoutFilmTitle(name: string | undefined, title: string | undefined): string | undefined {
  if (!name || !title) return name;
  const film = title.replace(/[\s.([]+(?:19|20)\d\d\b.*/, "").toLowerCase();
  const text = name.toLowerCase();
  const isWholeWords = text.startsWith(film) && !/^[\p{L}\p{N}]|^ ?[&+/]/u.test(text.slice(film.length));
  return isWholeWords ? text.slice(film.length) : name;
}

export function shareLanguage(a: Pick<Stream, "language">, b: Pick<Stream, "language">): boolean {
  const [one, other] = [parseLanguage(a.language), parseLanguage(b.language)];
  return one && other ? covers(one, other) : one === other;
}

const isWordless = ({ language }: AudioStream): boolean => parseLanguage(language)?.code === "zxx";

/** The second part is the programme that a compatibility track belongs to, since its own name does not say. */
function soundPurpose({ track, stated }: Labelled<AudioStream>, all: Labelled<AudioStream>[]): [Purpose, string?] {
  if (stated && stated !== "main" && stated !== "compatibility") return [stated];
  const mains = all.flatMap((other) =>
    other.track !== track && (other.stated ?? "main") === "main" ? other.track : [],
  );
  if (isWordless(track) && mains.some((other) => parseLanguage(other.language) && !isWordless(other))) return ["score"];
  if (stated === "compatibility") {
    const programmes = new Set(mains.filter((other) => shareLanguage(track, other)).map(namedProgramme));
    if (programmes.size === 0) return ["main"];
    return programmes.size === 1 ? (["compatibility", ...programmes] as [Purpose, string]) : ["compatibility"];
  }
  const isLesser = mains.some((other) => outdoes(other, track) && namedProgramme(other) === namedProgramme(track));
  return [isLesser ? "compatibility" : "main"];
}

/** Lossy stereo outdoes nothing: beside a film in mono it is as likely a commentary without a name. */
function outdoes(better: AudioStream, lesser: AudioStream): boolean {
  if (!isSurround(better) && !isLossless(better)) return false;
  if (better.channels !== lesser.channels) return better.channels > lesser.channels;
  return better.codec !== lesser.codec && byQuality(better, lesser) < 0;
}

function subtitlePurpose(own: Labelled<SubtitleStream>, all: Labelled<SubtitleStream>[], seconds?: number): Purpose {
  const { track, name, stated } = own;
  const { cues } = track;
  if (stated || cues === undefined || !isSparse(cues, seconds)) return stated ?? "main";
  if (cues > 0 && track.forcedCues === cues) return "forced";
  const fuller = all.filter(
    (other) =>
      ["main", "sdh"].includes(other.stated ?? "main") &&
      (other.track.cues ?? 0) >= Math.max(cues / MOST_FORCED_SHARE, FEWEST_TO_COMPARE) &&
      areWrittenAlike(track, other.track),
  );
  if (fuller.length === 0) return "main";
  // A name such as "Trivia" says that it is something else, which must not be made to show by itself.
  const isNameless = tellingParts(name ?? "").length === 0 || fuller.some((other) => other.name === name);
  return isNameless ? "forced" : "signs";
}

/** A short track's language often cannot be told, so two untagged ones are alike unless both are known to differ. */
function areWrittenAlike(a: SubtitleStream, b: SubtitleStream): boolean {
  const [one, other] = [a.language ?? a.detectedLanguage, b.language ?? b.detectedLanguage];
  return one && other ? shareLanguage({ language: one }, { language: other }) : shareLanguage(a, b);
}

/** The subtitle tracks that only a count can tell from another of their language, and that have none. */
export function uncountedRivals(tracks: readonly SubtitleStream[]): SubtitleStream[] {
  const full = tracks.filter((track) => ["main", "sdh"].includes(statedPurpose(track) ?? "main"));
  const areRivals = (a: SubtitleStream, b: SubtitleStream): boolean =>
    a !== b && shareLanguage(a, b) && !(statedPurpose(a) && statedPurpose(b));
  return full.filter((track) => track.cues === undefined && full.some((other) => areRivals(track, other)));
}
