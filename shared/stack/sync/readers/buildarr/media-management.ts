import type { Value } from "../../documents/value.ts";
import type { Desired, Scalar, Sourced, SyncedApp } from "../../model.ts";

type Read = (value: Value) => Scalar | undefined;
/** By Buildarr's key: the API's name, and how to read the value. */
type Settings = Record<string, [string, Read]>;

const flag: Read = (value) => value.flag();
const text: Read = (value) => value.text();
const integer: Read = (value) => value.integer();
/** An explicit null clears it. */
const clearable: Read = (value) => value.text() ?? (value.tree ? "" : undefined);
const choice =
  (meanings: Record<string, Scalar>): Read =>
  (value) =>
    value.choice(meanings);

const rescan = choice({ always: "always", "after-manual-refresh": "afterManual", never: "never" });

/** `drwxr-xr-x`, or in octal. */
const permissions: Read = (value) => {
  const typed = value.text();
  if (typed === undefined) return undefined;
  if (/^d([r-][w-][x-]){3}$/.test(typed)) {
    return Number.parseInt(typed.slice(1).replace(/\w/g, "1").replaceAll("-", "0"), 2).toString(8).padStart(3, "0");
  }
  return /^(?:0o?)?([0-7]{3,4})$/.exec(typed)?.[1] ?? value.problem(`"${value.key}" must be like 755 or drwxr-xr-x.`);
};

const NAMING: Record<SyncedApp, Settings> = {
  sonarr: {
    rename_episodes: ["renameEpisodes", flag],
    replace_illegal_characters: ["replaceIllegalCharacters", flag],
    standard_episode_format: ["standardEpisodeFormat", text],
    daily_episode_format: ["dailyEpisodeFormat", text],
    anime_episode_format: ["animeEpisodeFormat", text],
    series_folder_format: ["seriesFolderFormat", text],
    season_folder_format: ["seasonFolderFormat", text],
    specials_folder_format: ["specialsFolderFormat", text],
    multiepisode_style: [
      "multiEpisodeStyle",
      choice({ extend: 0, duplicate: 1, repeat: 2, scene: 3, range: 4, "prefixed-range": 5 }),
    ],
  },
  radarr: {
    rename_movies: ["renameMovies", flag],
    replace_illegal_characters: ["replaceIllegalCharacters", flag],
    colon_replacement: [
      "colonReplacementFormat",
      choice({
        delete: "delete",
        dash: "dash",
        "space-dash": "spaceDash",
        "space-dash-space": "spaceDashSpace",
        smart: "smart",
      }),
    ],
    standard_movie_format: ["standardMovieFormat", text],
    movie_folder_format: ["movieFolderFormat", text],
  },
};

const COMMON: Settings = {
  delete_empty_folders: ["deleteEmptyFolders", flag],
  skip_free_space_check: ["skipFreeSpaceCheckWhenImporting", flag],
  minimum_free_space: ["minimumFreeSpaceWhenImporting", integer],
  use_hardlinks: ["copyUsingHardlinks", flag],
  import_extra_files: ["importExtraFiles", flag],
  propers_and_repacks: [
    "downloadPropersAndRepacks",
    choice({
      "prefer-and-upgrade": "preferAndUpgrade",
      "do-not-upgrade-automatically": "doNotUpgrade",
      "do-not-prefer": "doNotPrefer",
    }),
  ],
  analyze_video_files: ["enableMediaInfo", flag],
  recycling_bin: ["recycleBin", clearable],
  recycling_bin_cleanup: ["recycleBinCleanupDays", integer],
  set_permissions: ["setPermissionsLinux", flag],
  chmod_folder: ["chmodFolder", permissions],
  chown_group: ["chownGroup", clearable],
};

const MANAGEMENT: Record<SyncedApp, Settings> = {
  sonarr: {
    ...COMMON,
    create_empty_series_folders: ["createEmptySeriesFolders", flag],
    episode_title_required: [
      "episodeTitleRequired",
      choice({ always: "always", "bulk-season-releases": "bulkSeasonReleases", never: "never" }),
    ],
    unmonitor_deleted_episodes: ["autoUnmonitorPreviouslyDownloadedEpisodes", flag],
    rescan_series_folder_after_refresh: ["rescanAfterRefresh", rescan],
    change_file_date: [
      "fileDate",
      choice({ none: "none", "local-air-date": "localAirDate", "utc-air-date": "utcAirDate" }),
    ],
  },
  radarr: {
    ...COMMON,
    create_missing_movie_folders: ["createEmptyMovieFolders", flag],
    import_using_script: ["useScriptImport", flag],
    import_script_path: ["scriptImportPath", clearable],
    unmonitor_deleted_movies: ["autoUnmonitorPreviouslyDownloadedMovies", flag],
    rescan_folder_after_refresh: ["rescanAfterRefresh", rescan],
    change_file_date: [
      "fileDate",
      choice({ none: "none", "in-cinemas-date": "cinemas", "physical-release-date": "release" }),
    ],
  },
};

export function readMediaManagement(section: Value, app: SyncedApp): Pick<Desired, "naming" | "mediaManagement"> {
  const fields = section.fields(Object.keys({ ...NAMING[app], ...MANAGEMENT[app] }), {
    unmanaged: ["root_folders", "delete_unmanaged_root_folders"],
  });
  const readAll = (settings: Settings): Record<string, Sourced<Scalar>> =>
    Object.fromEntries(
      Object.entries(settings).flatMap(([key, [name, read]]) => {
        const value = fields[key];
        const located = value?.locate(read(value));
        return located ? [[name, located]] : [];
      }),
    );
  return { naming: readAll(NAMING[app]), mediaManagement: readAll(MANAGEMENT[app]) };
}
