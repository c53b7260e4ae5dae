import { languageTag, parseLanguage } from "../languages/language.ts";
import type { SubtitleStream } from "../media/media-info.ts";
import { isForced, isForTheDeaf } from "../media/track-names.ts";

type SidecarFormat = { extension: string; muxer: string };

/** ffmpeg cannot write `.idx` with `.sub`, so VobSub and DVB go in a Matroska file of their own. */
export function sidecarFormat(codec: string): SidecarFormat {
  if (codec === "subrip") return { extension: "srt", muxer: "srt" };
  if (codec === "ass") return { extension: "ass", muxer: "ass" };
  return codec === "hdmv_pgs_subtitle" ? { extension: "sup", muxer: "sup" } : { extension: "mks", muxer: "matroska" };
}

/**
 * What follows the film's stem, as Plex and Jellyfin read it: `.en.forced.srt`. A second track gets its number before
 * the language, where Sonarr puts it, because Plex reads the language from the end. `taken` is in lower case.
 */
export function sidecarEnding(track: SubtitleStream, taken: readonly string[]): string {
  const language = parseLanguage(track.language);
  const parts = [
    language && languageTag(language),
    isForced(track) ? "forced" : isForTheDeaf(track) && "sdh",
    sidecarFormat(track.codec).extension,
  ];
  const ending = `.${parts.filter(Boolean).join(".")}`;
  for (let number = 1; ; number++) {
    const numbered = number === 1 ? ending : `.${number}${ending}`;
    if (!taken.includes(numbered.toLowerCase())) return numbered;
  }
}
