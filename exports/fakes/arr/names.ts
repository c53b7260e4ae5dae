import { posix } from "node:path";

export const stemOf = (path) => path.slice(0, path.length - posix.extname(path).length);

function qualityIn(name) {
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

const groupIn = (name) => /-(?!(?:DL|\d+p)$)([a-z0-9]+)$/i.exec(name)?.[1];

export function episodesIn(name) {
  const match = /S(\d+)((?:-?E\d+)+)/i.exec(name);
  if (!match) return undefined;
  return { season: Number(match[1]), episodes: match[2].match(/\d+/g).map((number) => ({ number: Number(number) })) };
}

export function isSceneName(app, name) {
  const hasTitle = app === "sonarr" ? /^.+\.S\d+/i.test(name) : /^.+\.(19|20)\d\d\b/.test(name);
  return hasTitle && !name.includes(" ") && Boolean(qualityIn(name) && groupIn(name));
}

/** All that a scan can tell about a file from its name. */
export function guess(relativePath) {
  const name = stemOf(posix.basename(relativePath));
  const language = /\b(French|German|Spanish|Italian|Japanese)\b/i.exec(name)?.[1];
  return {
    quality: qualityIn(name) ?? (relativePath.endsWith(".mkv") ? "HDTV-720p" : "SDTV"),
    releaseGroup: groupIn(name),
    languages: language && [language],
    edition: /\b(Director'?s[. ]Cut|Extended|Unrated)\b/i.exec(name)?.[1],
  };
}
