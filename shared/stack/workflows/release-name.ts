import type { SyncedApp } from "../sync/model.ts";

export type ReleaseSource = "cam" | "telesync" | "telecine" | "tv" | "dvd" | "webdl" | "webrip" | "bluray";

/** What a release's name says of itself. The Arr's own parser knows more oddities. */
export type ReleaseName = {
  title: string;
  /** The name from the year or the episode on, so that a film called "Remux" is none. */
  tail: string;
  year?: number;
  episodes?: "single" | "multi" | "season";
  source?: ReleaseSource;
  resolution?: number;
  isRemux: boolean;
  group?: string;
  edition?: string;
};

const word = (pattern: string): RegExp => new RegExp(`(?<![a-z0-9])(?:${pattern})(?![a-z0-9])`, "i");

const SOURCES: [ReleaseSource, RegExp][] = [
  ["bluray", word("blu[ ._-]?ray|b[dr]rip|(?:uhd)?bd(?:remux)?|hd-?dvd")],
  ["webrip", word("web[ ._-]?rip|webmux")],
  ["webdl", word("web(?:[ ._-]?dl)?")],
  ["tv", word("[hps]dtv|tvrip|dsr")],
  ["dvd", word("dvd(?:rip)?")],
  ["telesync", word("(?:hd-?)?ts|telesync")],
  ["telecine", word("(?:hd-?)?tc|telecine")],
  ["cam", word("(?:hd-?)?cam(?:rip)?")],
];
const EPISODES: [ReleaseName["episodes"], RegExp][] = [
  ["multi", word(String.raw`s\d{1,4}e\d{1,4}(?:-?e\d{1,4}|-\d{1,3})+`)],
  ["single", word(String.raw`s\d{1,4}[ ._]?e\d{1,4}(?:v\d)?|\d{1,2}x\d{2}|(?:19|20)\d\d[ ._-][01]\d[ ._-][0-3]\d`)],
  ["single", /(?<=^\[.+) - \d{2,4}(?:v\d)?(?= |$)/],
  ["season", word(String.raw`s\d{1,2}|season[ ._]?\d{1,2}`)],
];
const EDITION = word(
  "(?:director'?s|collector'?s|theatrical|ultimate|extended|final|special)[ ._](?:cut|edition|version)|" +
    "extended|theatrical|uncut|unrated|remastered|imax|open[ ._]matte",
);
const NO_GROUP = /^(?:dl|rip|ray|hd|ma|x|es|\d+|\d+p|e\d+)$/i;

export function readReleaseName(typed: string): ReleaseName {
  const title = typed.replace(/\.(?:mkv|mp4|avi|m4v|nzb|torrent)$/i, "");
  const [episodes, marker] = EPISODES.find(([, pattern]) => pattern.test(title)) ?? [];
  // The last, since a film's name can hold a year too.
  const year = [...title.matchAll(/(?<=[ ._([])(?:19|20)\d\d(?![a-z0-9])/gi)].at(-1);
  const tail = title.slice(marker ? title.search(marker) : (year?.index ?? 0));
  const lines = /(?<![a-z0-9])(?:\d{3,4}x)?(360|480|540|576|720|1080|2160)(?:[pi]|(?<=x\d+))(?![a-z0-9])/i.exec(tail);
  const isRemux = word("(?:bd|uhd)?remux").test(tail);
  const group = /^\[([^\]]+)\]/.exec(title)?.[1] ?? /-([\p{L}\p{N}]+)(?:\s*\[[^\]]*\])?$/u.exec(tail)?.[1];
  const resolution = lines ? Number(lines[1]) : word("4k|uhd").test(tail) ? 2160 : undefined;
  const named = SOURCES.find(([, pattern]) => pattern.test(tail))?.[0];
  return {
    title,
    tail,
    episodes,
    isRemux,
    resolution,
    year: year && Number(year[0]),
    // The Arr takes a resolution with no source for a broadcast.
    source: named ?? (isRemux ? "bluray" : resolution ? "tv" : undefined),
    group: group && !NO_GROUP.test(group) ? group : undefined,
    edition: EDITION.exec(tail)?.[0],
  };
}

export const appOfRelease = ({ episodes }: ReleaseName): SyncedApp => (episodes ? "sonarr" : "radarr");

/** As the app calls it, where the name settles it. */
export function qualityOf({ source, resolution, isRemux }: ReleaseName, app: SyncedApp): string | undefined {
  if (source === "dvd") return "DVD";
  if (source === "cam" || source === "telesync" || source === "telecine")
    return app === "radarr" ? source.toUpperCase() : undefined;
  if (source === "tv") return resolution && resolution >= 720 ? `HDTV-${resolution}p` : "SDTV";
  if (!source || !resolution) return undefined;
  if (isRemux && resolution >= 1080) return app === "sonarr" ? `Bluray-${resolution}p Remux` : `Remux-${resolution}p`;
  const lines = resolution >= 720 || (resolution === 576 && source === "bluray") ? resolution : 480;
  return `${{ webdl: "WEBDL", webrip: "WEBRip", bluray: "Bluray" }[source]}-${lines}p`;
}
