import { languageTag, parseLanguage } from "../../base/languages/language.ts";
import type { AudioStream, Purpose, Stream, SubtitleStream } from "../info/media-info.ts";
import { isForced, purposeOf } from "../info/track-names.ts";

type SidecarFormat = { extension: string; muxer: string };

/** ffmpeg cannot write `.idx` with `.sub`, so VobSub and DVB go in a Matroska file of their own. */
export function sidecarFormat({ type, codec }: Pick<Stream, "type" | "codec">): SidecarFormat {
  if (type === "audio") return { extension: "mka", muxer: "matroska" };
  if (codec === "subrip") return { extension: "srt", muxer: "srt" };
  if (codec === "ass") return { extension: "ass", muxer: "ass" };
  return codec === "hdmv_pgs_subtitle" ? { extension: "sup", muxer: "sup" } : { extension: "mks", muxer: "matroska" };
}

/** Only the main track has the plain name. The media servers have no word for signs, and show them best as forced. */
const MARKS: Partial<Record<Purpose, string>> = { sdh: ".sdh", signs: ".forced", commentary: ".commentary" };

/**
 * What follows the film's stem, as Plex and Jellyfin read it: `.en.forced.srt`. A second track gets its number before
 * the language, where Sonarr puts it, because Plex reads the language from the end. `taken` is in lower case.
 * `codeFirst` gives direct-play-nice's `.eng.2.srt` instead.
 */
export function sidecarEnding(
  track: SubtitleStream | AudioStream,
  taken: readonly string[],
  codeFirst = false,
): string {
  const language = parseLanguage(track.language);
  const purpose = track.type === "subtitle" && isForced(track) ? ".forced" : (MARKS[purposeOf(track)] ?? "");
  const tag = language ? `.${languageTag(language)}` : "";
  for (let number = 1; ; number++) {
    const counter = number > 1 ? `.${number}` : "";
    const start = codeFirst ? `.${language?.code ?? "und"}${counter}` : counter + tag;
    const ending = `${start}${purpose}.${sidecarFormat(track).extension}`;
    if (!taken.includes(ending.toLowerCase())) return ending;
  }
}

/** The Matroska file that holds a film's fonts, with the tracks that use them. */
export function fontsEnding(taken: readonly string[]): string {
  for (let number = 1; ; number++) {
    const ending = `${number > 1 ? `.${number}` : ""}.fonts.mks`;
    if (!taken.includes(ending)) return ending;
  }
}
