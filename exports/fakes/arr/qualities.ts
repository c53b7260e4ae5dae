import type { DefinitionRow, QualityRow } from "./rows.ts";
import type { ArrApp } from "./tables.ts";

/** Sizes are in MB a minute. */
type Definition = [
  id: number,
  name: string,
  source: string,
  resolution: number,
  minSize: number,
  maxSize: number | null,
  modifier?: string,
];

// Worst first, as in a new profile.
const SONARR: Definition[] = [
  [0, "Unknown", "unknown", 0, 1, 199.9],
  [1, "SDTV", "television", 480, 2, 100],
  [12, "WEBRip-480p", "webRip", 480, 2, 100],
  [8, "WEBDL-480p", "web", 480, 2, 100],
  [2, "DVD", "dvd", 480, 2, 100],
  [13, "Bluray-480p", "bluray", 480, 2, 100],
  [22, "Bluray-576p", "bluray", 576, 2, 100],
  [4, "HDTV-720p", "television", 720, 3, 125],
  [9, "HDTV-1080p", "television", 1080, 4, 125],
  [10, "Raw-HD", "televisionRaw", 1080, 4, null],
  [14, "WEBRip-720p", "webRip", 720, 3, 130],
  [5, "WEBDL-720p", "web", 720, 3, 130],
  [6, "Bluray-720p", "bluray", 720, 4, 130],
  [15, "WEBRip-1080p", "webRip", 1080, 4, 130],
  [3, "WEBDL-1080p", "web", 1080, 4, 130],
  [7, "Bluray-1080p", "bluray", 1080, 4, 155],
  [20, "Bluray-1080p Remux", "blurayRaw", 1080, 35, null],
  [16, "HDTV-2160p", "television", 2160, 35, 199.9],
  [17, "WEBRip-2160p", "webRip", 2160, 35, null],
  [18, "WEBDL-2160p", "web", 2160, 35, null],
  [19, "Bluray-2160p", "bluray", 2160, 35, null],
  [21, "Bluray-2160p Remux", "blurayRaw", 2160, 35, null],
];

const RADARR: Definition[] = [
  [0, "Unknown", "unknown", 0, 0, 100],
  [24, "WORKPRINT", "workprint", 0, 0, 100],
  [25, "CAM", "cam", 0, 0, 100],
  [26, "TELESYNC", "telesync", 0, 0, 100],
  [27, "TELECINE", "telecine", 0, 0, 100],
  [29, "REGIONAL", "dvd", 480, 0, 100, "regional"],
  [28, "DVDSCR", "dvd", 480, 0, 100, "screener"],
  [1, "SDTV", "tv", 480, 0, 100],
  [2, "DVD", "dvd", 0, 0, 100],
  [23, "DVD-R", "dvd", 480, 0, 100, "remux"],
  [8, "WEBDL-480p", "webdl", 480, 0, 100],
  [12, "WEBRip-480p", "webrip", 480, 0, 100],
  [20, "Bluray-480p", "bluray", 480, 0, 100],
  [21, "Bluray-576p", "bluray", 576, 0, 100],
  [4, "HDTV-720p", "tv", 720, 0, 100],
  [5, "WEBDL-720p", "webdl", 720, 0, 100],
  [14, "WEBRip-720p", "webrip", 720, 0, 100],
  [6, "Bluray-720p", "bluray", 720, 0, 100],
  [9, "HDTV-1080p", "tv", 1080, 0, 100],
  [3, "WEBDL-1080p", "webdl", 1080, 0, 100],
  [15, "WEBRip-1080p", "webrip", 1080, 0, 100],
  [7, "Bluray-1080p", "bluray", 1080, 0, null],
  [30, "Remux-1080p", "bluray", 1080, 0, null, "remux"],
  [16, "HDTV-2160p", "tv", 2160, 0, null],
  [18, "WEBDL-2160p", "webdl", 2160, 0, null],
  [17, "WEBRip-2160p", "webrip", 2160, 0, null],
  [19, "Bluray-2160p", "bluray", 2160, 0, null],
  [31, "Remux-2160p", "bluray", 2160, 0, null, "remux"],
  [22, "BR-DISK", "bluray", 1080, 0, null, "brdisk"],
  [10, "Raw-HD", "tv", 1080, 0, null, "rawhd"],
];

export const sonarrQualityName = (name: string): string => name.replace(/^Remux-(\d+p)$/, "Bluray-$1 Remux");

/** The group that a quality starts in, if any. */
export const groupOf = ({ name, resolution }: QualityRow): string | undefined =>
  name.startsWith("WEB") ? `WEB ${resolution}p` : undefined;

/** The quality definitions of a fresh install. */
export function definitionsOf(app: ArrApp, isV3: boolean): DefinitionRow[] {
  const isSonarr = app === "sonarr";
  const rows = (isSonarr ? SONARR : RADARR).filter(([, name]) => !isV3 || name !== "Bluray-576p");
  const weights = new Map<string, number>();
  return rows.map(([id, name, source, resolution, minSize, maxSize, modifier = "none"], index) => {
    const quality = { id, name, source, resolution, ...(!isSonarr && { modifier }) };
    const rank = groupOf(quality) ?? name;
    if (!weights.has(rank)) weights.set(rank, weights.size + 1);
    const preferredSize = isV3 || (!isSonarr && maxSize === null) ? null : 95;
    // A definition's id is not that of its quality.
    return { id: index + 1, quality, title: name, weight: weights.get(rank), minSize, maxSize, preferredSize };
  });
}
