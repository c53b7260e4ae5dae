import * as z from "zod";
import type { ArrKind } from "../../../shared/plan/settings/services.ts";

/** One route of an Arr that a client may read. */
export type Resource = {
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

const id = z.number().int().min(1);
const term = z.string().min(1).max(200);
const newest = (sortKey: string): Resource["query"] => ({ sortKey, sortDirection: "descending" });

const EVERY_APP: Resource[] = [
  { name: "system_status", path: "system/status", about: "its version and platform", form: "single" },
  { name: "health", path: "health", about: "its own warnings", form: "list" },
  { name: "tags", path: "tag", about: "tags", form: "list" },
  {
    name: "logs",
    path: "log",
    about: "log lines, the latest first",
    form: "paged",
    query: newest("time"),
    brief: "time level logger message",
    filters: { level: z.enum(["info", "warn", "error", "fatal"]).optional().describe("This level and worse.") },
  },
  {
    name: "history",
    path: "history",
    about: "past events, the latest first",
    form: "paged",
    brief: "id date eventType sourceTitle movieId seriesId episodeId indexerId successful downloadId",
    query: newest("date"),
  },
  {
    name: "indexers",
    path: "indexer",
    about: "indexers",
    form: "list",
    item: "indexer",
    brief: "id name protocol priority enable enableRss enableAutomaticSearch tags",
  },
];

const date = z.iso.date().optional();
const TITLE_BRIEF = "id title year seriesId seasonNumber episodeNumber airDateUtc monitored hasFile";

const managerResources = (includeUnknown: string): Resource[] => [
  {
    name: "queue",
    path: "queue",
    about: "downloads",
    form: "paged",
    query: { [includeUnknown]: true },
    brief: "id title status trackedDownloadState size sizeleft timeleft errorMessage statusMessages downloadId indexer",
  },
  {
    name: "blocklist",
    path: "blocklist",
    about: "releases that it will not grab again",
    form: "paged",
    brief: "id date sourceTitle indexer message movieId seriesId",
  },
  { name: "missing", path: "wanted/missing", about: "monitored items with no file", form: "paged", brief: TITLE_BRIEF },
  { name: "cutoff_unmet", path: "wanted/cutoff", about: "items to upgrade", form: "paged", brief: TITLE_BRIEF },
  {
    name: "calendar",
    path: "calendar",
    about: "what comes out between two dates",
    form: "list",
    brief: `${TITLE_BRIEF} inCinemas digitalRelease physicalRelease`,
    filters: { start: date, end: date },
  },
  {
    name: "quality_profiles",
    path: "qualityprofile",
    about: "quality profiles",
    form: "list",
    item: "quality_profile",
    brief: "id name upgradeAllowed cutoff minFormatScore cutoffFormatScore",
  },
  {
    name: "custom_formats",
    path: "customformat",
    about: "custom formats",
    form: "list",
    item: "custom_format",
    brief: "id name",
  },
  {
    name: "root_folders",
    path: "rootfolder",
    about: "root folders",
    form: "list",
    brief: "id path accessible freeSpace",
  },
  { name: "disk_space", path: "diskspace", about: "disks and their free space", form: "list" },
  {
    name: "download_clients",
    path: "downloadclient",
    about: "download clients",
    form: "list",
    brief: "id name implementation protocol enable priority",
  },
  { name: "remote_path_mappings", path: "remotepathmapping", about: "remote path mappings", form: "list" },
];

const FILE_BRIEF = "id path size quality releaseGroup customFormatScore dateAdded";

export const RESOURCES: Record<ArrKind, Resource[]> = {
  radarr: [
    {
      name: "movies",
      path: "movie",
      about: "films",
      form: "list",
      item: "movie",
      brief: "id title year tmdbId monitored hasFile sizeOnDisk qualityProfileId",
    },
    {
      name: "movie_files",
      path: "moviefile",
      about: "a film's files",
      form: "list",
      item: "movie_file",
      brief: FILE_BRIEF,
      filters: { movieId: id },
    },
    {
      name: "lookup",
      path: "movie/lookup",
      about: "films that could be added",
      form: "list",
      brief: "id title year tmdbId imdbId",
      filters: { term },
    },
    ...managerResources("includeUnknownMovieItems"),
    ...EVERY_APP,
  ],
  sonarr: [
    {
      name: "series",
      path: "series",
      about: "series",
      form: "list",
      item: "series",
      brief: "id title year tvdbId status monitored qualityProfileId statistics",
    },
    {
      name: "episodes",
      path: "episode",
      about: "a series' episodes",
      form: "list",
      item: "episode",
      brief: TITLE_BRIEF,
      filters: { seriesId: id, seasonNumber: z.number().int().min(0).optional() },
    },
    {
      name: "episode_files",
      path: "episodefile",
      about: "a series' files",
      form: "list",
      item: "episode_file",
      brief: FILE_BRIEF,
      filters: { seriesId: id },
    },
    {
      name: "lookup",
      path: "series/lookup",
      about: "series that could be added",
      form: "list",
      brief: "id title year tvdbId imdbId status",
      filters: { term },
    },
    ...managerResources("includeUnknownSeriesItems"),
    ...EVERY_APP,
  ],
  prowlarr: [
    {
      name: "indexer_status",
      path: "indexerstatus",
      about: "indexers that are switched off after failures",
      form: "list",
    },
    { name: "indexer_stats", path: "indexerstats", about: "queries, grabs and failures by indexer", form: "single" },
    {
      name: "applications",
      path: "applications",
      about: "the apps that it feeds",
      form: "list",
      brief: "id name implementation syncLevel tags",
    },
    {
      name: "releases",
      path: "search",
      about: "releases that a search of its indexers finds",
      form: "list",
      brief: "title indexer size seeders protocol publishDate",
      filters: { query: term },
    },
    ...EVERY_APP,
  ],
};

export const toolNameOf = (app: ArrKind, { name, form }: Resource): string =>
  form === "single" ? `${app}_${name}` : `${app}_list_${name}`;
