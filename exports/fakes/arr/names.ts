import { posix } from "node:path";
import type { ArrApp } from "./tables.ts";

export const withoutExtension = (path: string): string => path.slice(0, path.length - posix.extname(path).length);

export function qualityIn(name: string): string | undefined {
  const resolution = /\b(480|720|1080|2160)p\b/i.exec(name)?.[1];
  const hd = resolution && resolution !== "480";
  if (/\bremux\b/i.test(name)) return resolution === "2160" ? "Remux-2160p" : "Remux-1080p";
  if (/\bblu-?ray\b/i.test(name)) return `Bluray-${resolution ?? 720}p`;
  if (/\bwebrip\b/i.test(name) && hd) return `WEBRip-${resolution}p`;
  if (/\bweb(-?dl|rip)?\b/i.test(name)) return `WEBDL-${resolution ?? 480}p`;
  if (/\bdvd(rip)?\b/i.test(name)) return "DVD";
  if (hd) return `HDTV-${resolution}p`;
  return resolution || /\b[hs]dtv\b/i.test(name) ? "SDTV" : undefined;
}

const groupIn = (name: string): string | undefined => /-(?!(?:DL|\d+p)$)([a-z0-9]+)$/i.exec(name)?.[1];

export type EpisodeNumbers = { season: number; episodes: { number: number; title?: string; monitored?: boolean }[] };

export function episodesIn(name: string): EpisodeNumbers | undefined {
  const [, season, episodes] = /S(\d+)((?:-?E\d+)+)/i.exec(name) ?? [];
  const numbers = episodes?.match(/\d+/g);
  if (!numbers) return undefined;
  return { season: Number(season), episodes: numbers.map((number) => ({ number: Number(number) })) };
}

export function isSceneName(app: ArrApp, name: string): boolean {
  const hasTitle = app === "sonarr" ? /^.+\.S\d+/i.test(name) : /^.+\.(19|20)\d\d\b/.test(name);
  return hasTitle && !name.includes(" ") && Boolean(qualityIn(name) && groupIn(name));
}

/** All that a scan can tell about a file from its name. */
export function guess(relativePath: string): {
  quality: string;
  releaseGroup?: string;
  languages?: string[];
  edition?: string;
} {
  const name = withoutExtension(posix.basename(relativePath));
  const language = /\b(French|German|Spanish|Italian|Japanese)\b/i.exec(name)?.[1];
  return {
    quality: qualityIn(name) ?? (relativePath.endsWith(".mkv") ? "HDTV-720p" : "SDTV"),
    releaseGroup: groupIn(name),
    languages: language ? [language] : undefined,
    edition: /\b(Director'?s[. ]Cut|Extended|Unrated)\b/i.exec(name)?.[1],
  };
}
