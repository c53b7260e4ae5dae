import type { QueryParams, RouteRequest, Routes } from "../server.ts";
import { byId, isTrue, paged, timestamp } from "./api.ts";
import { ownersFor } from "./library.ts";
import { showEpisode, showTitle } from "./resources.ts";
import type { DateLike, EpisodeRow, Fields, Owner, TitleRow } from "./rows.ts";
import type { ArrState } from "./state.ts";

const DAY_MS = 86_400_000;
const LONG_AGO = "2020-01-01T00:00:00Z";

export type NewWanted = { season?: number; episodes?: number[]; date?: DateLike; lastSearchTime?: string };
type Wanted = EpisodeRow | TitleRow;

/** Gives the rows of the film, or of these episodes, which are created without a file. `date` is when it came out. */
export function addWanted(
  arr: ArrState,
  title: TitleRow,
  { season = 1, episodes = [1], date, lastSearchTime }: NewWanted = {},
): Owner[] {
  const owners = ownersFor(arr, title, { season, episodes: episodes.map((number) => ({ number })) });
  return owners.map((owner) =>
    Object.assign(owner, { releasedAt: date ? timestamp(date) : undefined, lastSearchTime }),
  );
}

export function wantedRoutes(arr: ArrState): Routes {
  const dateOf = (row: Wanted) => row.releasedAt ?? LONG_AGO;
  const isOut = (row: Wanted) => new Date(dateOf(row)) <= new Date();
  const titleOf = (row: Wanted) => ("titleId" in row ? byId(arr.titles, row.titleId) : row);
  const isMonitored = (row: Wanted) => row.monitored && titleOf(row).monitored;
  const rows = (): Wanted[] => (arr.isSonarr ? arr.episodes : arr.titles);

  function show(row: Wanted, query: QueryParams): Fields {
    const lastSearchTime = arr.isV3 ? undefined : row.lastSearchTime;
    if (!("titleId" in row))
      return { ...showTitle(arr, row), digitalRelease: dateOf(row), isAvailable: isOut(row), lastSearchTime };
    const series = isTrue(query.includeSeries) ? showTitle(arr, titleOf(row)) : null;
    return { ...showEpisode(row), airDateUtc: dateOf(row), series, lastSearchTime };
  }

  function isBelowCutoff(row: Wanted): boolean {
    const quality = arr.files.find(({ id }) => id === row.fileId)?.quality.quality;
    const { items, cutoff, upgradeAllowed } = byId(arr.qualityProfiles, titleOf(row).qualityProfileId);
    const rank = (id: number) =>
      items.findIndex((item) => [item, ...item.items].some((each) => (each.quality ?? each).id === id));
    return !!quality && !!upgradeAllowed && rank(quality.id) < rank(cutoff);
  }

  const wanted =
    (fits: (row: Wanted) => boolean) =>
    ({ query }: RouteRequest) => {
      const page = paged(
        rows().filter((row) => fits(row) && isMonitored(row) === isTrue(query.monitored ?? true)),
        query,
      );
      return { ...page, records: page.records.map((row) => show(row, query)) };
    };

  return {
    // Sonarr leaves out what has not aired. Radarr lists a film that is not out yet.
    "GET /wanted/missing": wanted((row) => !row.fileId && (!arr.isSonarr || isOut(row))),
    "GET /wanted/cutoff": wanted(isBelowCutoff),
    "GET /calendar": ({ query }) => {
      const today = new Date().setUTCHours(0, 0, 0, 0);
      const start = new Date(query.start?.toString() ?? today);
      const end = new Date(query.end?.toString() ?? today + 2 * DAY_MS);
      return rows()
        .filter((row) => isMonitored(row) || isTrue(query.unmonitored))
        .filter((row) => new Date(dateOf(row)) >= start && new Date(dateOf(row)) <= end)
        .sort((a, b) => dateOf(a).localeCompare(dateOf(b)))
        .map((row) => show(row, query));
    },
  };
}
