import * as z from "zod";
import type { ArrKind } from "../../../shared/plan/settings/services.ts";

/** One route of an Arr that a client may read. */
export type ArrResource = {
  name: string;
  path: string;
  about: string;
  /** `paged` is a list that the Arr itself cuts into pages. */
  form: "single" | "list" | "paged";
  /** What a list shows of each record, unless other fields are asked for. */
  brief?: string;
  /** The name of the tool that gets one record by its id. */
  item?: string;
  filters?: z.ZodRawShape;
  query?: Record<string, string | boolean>;
};

function ofForm(
  form: ArrResource["form"],
): (name: string, path: string, about: string, more?: Partial<ArrResource>) => ArrResource {
  return (name, path, about, more) => ({ form, name, path, about, ...more });
}
const single = ofForm("single");
const list = ofForm("list");
const paged = ofForm("paged");

const id = z.number().int().min(1);
const term = z.string().min(1).max(200);
const newest = (sortKey: string): ArrResource["query"] => ({ sortKey, sortDirection: "descending" });

const EVERY_APP: ArrResource[] = [
  single("system_status", "system/status", "its version and platform"),
  list("health", "health", "its own warnings"),
  list("tags", "tag", "tags"),
  paged("logs", "log", "log lines, the latest first", {
    query: newest("time"),
    brief: "time level logger message",
    filters: { level: z.enum(["info", "warn", "error", "fatal"]).optional().describe("This level and worse.") },
  }),
  paged("history", "history", "past events, the latest first", {
    brief: "id date eventType sourceTitle movieId seriesId episodeId indexerId successful downloadId",
    query: newest("date"),
  }),
  list("indexers", "indexer", "indexers", {
    item: "indexer",
    brief: "id name protocol priority enable enableRss enableAutomaticSearch tags",
  }),
];

const date = z.iso.date().optional();
const TITLE_BRIEF = "id title year seriesId seasonNumber episodeNumber airDateUtc monitored hasFile";

const libraryResources = (includeUnknown: string): ArrResource[] => [
  paged("queue", "queue", "downloads", {
    query: { [includeUnknown]: true },
    brief: "id title status trackedDownloadState size sizeleft timeleft errorMessage statusMessages downloadId indexer",
  }),
  paged("blocklist", "blocklist", "releases that it will not grab again", {
    brief: "id date sourceTitle indexer message movieId seriesId",
  }),
  paged("missing", "wanted/missing", "monitored items with no file", { brief: TITLE_BRIEF }),
  paged("cutoff_unmet", "wanted/cutoff", "items to upgrade", { brief: TITLE_BRIEF }),
  list("calendar", "calendar", "what comes out between two dates", {
    brief: `${TITLE_BRIEF} inCinemas digitalRelease physicalRelease`,
    filters: { start: date, end: date },
  }),
  list("quality_profiles", "qualityprofile", "quality profiles", {
    item: "quality_profile",
    brief: "id name upgradeAllowed cutoff minFormatScore cutoffFormatScore",
  }),
  list("custom_formats", "customformat", "custom formats", { item: "custom_format", brief: "id name" }),
  list("root_folders", "rootfolder", "root folders", { brief: "id path accessible freeSpace" }),
  list("disk_space", "diskspace", "disks and their free space"),
  list("download_clients", "downloadclient", "download clients", {
    brief: "id name implementation protocol enable priority",
  }),
  list("remote_path_mappings", "remotepathmapping", "remote path mappings"),
];

const FILE_BRIEF = "id path size quality releaseGroup customFormatScore dateAdded";

export const RESOURCES: Record<ArrKind, ArrResource[]> = {
  radarr: [
    list("movies", "movie", "films", {
      item: "movie",
      brief: "id title year tmdbId monitored hasFile sizeOnDisk qualityProfileId",
    }),
    list("movie_files", "moviefile", "a film's files", {
      item: "movie_file",
      brief: FILE_BRIEF,
      filters: { movieId: id },
    }),
    list("lookup", "movie/lookup", "films that could be added", {
      brief: "id title year tmdbId imdbId",
      filters: { term },
    }),
    ...libraryResources("includeUnknownMovieItems"),
    ...EVERY_APP,
  ],
  sonarr: [
    list("series", "series", "series", {
      item: "series",
      brief: "id title year tvdbId status monitored qualityProfileId statistics",
    }),
    list("episodes", "episode", "a series' episodes", {
      item: "episode",
      brief: TITLE_BRIEF,
      filters: { seriesId: id, seasonNumber: z.number().int().min(0).optional() },
    }),
    list("episode_files", "episodefile", "a series' files", {
      item: "episode_file",
      brief: FILE_BRIEF,
      filters: { seriesId: id },
    }),
    list("lookup", "series/lookup", "series that could be added", {
      brief: "id title year tvdbId imdbId status",
      filters: { term },
    }),
    ...libraryResources("includeUnknownSeriesItems"),
    ...EVERY_APP,
  ],
  prowlarr: [
    list("indexer_status", "indexerstatus", "indexers that are switched off after failures"),
    single("indexer_stats", "indexerstats", "queries, grabs and failures by indexer"),
    list("applications", "applications", "the apps that it feeds", { brief: "id name implementation syncLevel tags" }),
    list("releases", "search", "releases that a search of its indexers finds", {
      brief: "title indexer size seeders protocol publishDate",
      filters: { query: term },
    }),
    ...EVERY_APP,
  ],
};

export const toolNameOf = (app: ArrKind, { name, form }: ArrResource): string =>
  form === "single" ? `${app}_${name}` : `${app}_list_${name}`;
