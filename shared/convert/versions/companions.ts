import { languageTag } from "../../base/languages/language.ts";
import { type MediaInfo, NO_FLAGS, type SubtitleStream } from "../../media/info/media-info.ts";
import { selectTracks } from "../../plan/planner/selection.ts";
import type { Policy } from "../../plan/settings/schema.ts";
import { readLabel } from "../tidy/label.ts";

// The files that players pair with a film or a folder, and that a version takes along.

const SUBTITLES = /\.(srt|ass|ssa|vtt|smi|sami|sub|idx|sup|mks)$/i;
const DETAILS = /\.(nfo|edl|jpe?g|png|webp)$/i;
const PICTURE =
  /^(poster|folder|cover|default|movie|show|art|banner|logo|landscape|thumb|(clear|disc)(logo|art)|disc|(fanart|backdrop|background)-?\d*|season[\w -]*)\.(jpe?g|png|webp|tbn)$/i;
const ABOUT_TITLE = /^((movie|tvshow|season)\.nfo|theme\.mp3|\.plexmatch)$/i;

/** Whether a file describes its whole folder: a film's, a show's or a season's. */
export const isFolderCompanion = (name: string): boolean => PICTURE.test(name) || ABOUT_TITLE.test(name);

const isSubtitleEnding = (ending: string): boolean => SUBTITLES.test(ending);

const labelOf = (ending: string): string => ending.replace(SUBTITLES, "");

function trackOf(label: string, index: number): SubtitleStream {
  const { language, kind } = readLabel(label);
  const flags = { forced: kind === "forced", hearingImpaired: kind === "sdh", commentary: kind === "commentary" };
  const tag = language && languageTag(language);
  return { type: "subtitle", index, codec: "subrip", language: tag, flags: { ...NO_FLAGS, ...flags } };
}

/** Of the endings of an original's companions, the subtitles that the rules keep and, for a mirror, its details. */
export function wantedCompanions(endings: readonly string[], policy: Policy, isMirror: boolean): string[] {
  // A VobSub's two files are one track.
  const labels = [...new Set(endings.filter(isSubtitleEnding).map(labelOf))];
  const media: MediaInfo = { container: "other", size: 0, start: 0, chapters: 0, streams: labels.map(trackOf) };
  const kept = labels.length > 0 ? selectTracks(media, policy, {}).subtitles.kept : [];
  return endings.filter((ending) =>
    isSubtitleEnding(ending)
      ? kept.some(({ index }) => labels[index] === labelOf(ending))
      : isMirror && DETAILS.test(ending),
  );
}

/** Numbers an ending that is taken as the planner does, where servers still read its language: `.2.en.srt`. */
export function freeEnding(ending: string, taken: readonly string[]): string {
  const isTaken = (each: string): boolean => taken.some((other) => other.toLowerCase() === each.toLowerCase());
  let free = ending;
  for (let number = 2; isTaken(free); number++) free = `.${number}${ending}`;
  return free;
}
