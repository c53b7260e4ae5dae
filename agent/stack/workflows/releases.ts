import { PlayfitError } from "../../../shared/base/errors.ts";
import type { components } from "../../../shared/stack/arr/generated/sonarr-v3.d.ts";
import { letters } from "../../../shared/stack/sync/wanted/draft.ts";
import type { Release } from "../../../shared/stack/workflows/grade.ts";
import type { ExplainRequest } from "../../../shared/stack/workflows/schemas.ts";
import { nameOfTitle, titlesCalled } from "../../../shared/stack/workflows/titles.ts";
import type { ArrApi } from "../../integrations/arr/arr-api.ts";
import { arrClient, recordOf, replyList } from "../../integrations/arr/client.ts";
import { BACKGROUND } from "../../integrations/services/request.ts";
import { type HistoryEvent, historyOf } from "./history.ts";

/** What one instance says of some releases, and the profile of the film or series that they are for. */
export type FoundReleases = { releases: Release[]; profileId?: number };

type Graded = Pick<HistoryEvent, "customFormats" | "customFormatScore"> & {
  quality?: { quality?: { name?: string | null } };
};
type Candidate = Graded &
  Pick<components["schemas"]["ReleaseResource"], "title" | "indexer" | "size" | "rejections" | "temporarilyRejected">;

const GRABBED = 1;
/** Every indexer is asked, and asking again would spend their daily allowance twice. */
const SEARCHING = { timeoutSeconds: 150, retries: 0 };

export const EPISODE = /^(.+?)[ ._-]+(?:s(\d+)[ ._]?e(\d+)|(\d+)x(\d+))$/i;

const gradedOf = ({ quality, customFormats, customFormatScore }: Graded): Omit<Release, "title"> => ({
  quality: quality?.quality?.name ?? undefined,
  formats: customFormats?.map(({ name }) => name ?? ""),
  score: customFormatScore,
});

export async function parsedRelease(arr: ArrApi, title: string): Promise<FoundReleases> {
  const { data } = await arr.api.GET("/api/v3/parse", { params: { query: { title } } });
  type Parsed = Graded & Partial<Record<"parsedEpisodeInfo" | "parsedMovieInfo", Graded>>;
  const parsed: Parsed & Partial<Record<"series" | "movie", { qualityProfileId?: number }>> = data ?? {};
  const profileId = (parsed.series ?? parsed.movie)?.qualityProfileId;
  const info = parsed.parsedEpisodeInfo ?? parsed.parsedMovieInfo;
  const { quality, formats } = gradedOf({ ...parsed, quality: info?.quality });
  // Its list of formats can be relied on only for a film or a series that it has.
  return { releases: [{ title, quality, formats: profileId === undefined ? undefined : formats }], profileId };
}

type Subject = { query: { movieId: number } | { episodeId: number }; profileId?: number };

async function subjectOf(arr: ArrApi, request: ExplainRequest): Promise<Subject | undefined> {
  const { kind } = arr.instance;
  const { item = "", movieId, episodeId } = request;
  if (movieId) {
    const film = await arr.title(movieId);
    return film && { query: { movieId }, profileId: film.qualityProfileId };
  }
  if (episodeId) {
    const episode = await recordOf(arr.api.GET("/api/v3/episode/{id}", { params: { path: { id: episodeId } } }));
    return episode && { query: { episodeId }, profileId: (await arr.title(episode.seriesId ?? 0))?.qualityProfileId };
  }
  const [, name = item, ...numbers] = (kind === "sonarr" && EPISODE.exec(item)) || [];
  const [title, ...others] = titlesCalled(await arr.titles(), name);
  if (!title) return undefined;
  if (others.length > 0)
    throw new PlayfitError("usage", `Say which one is meant: ${[title, ...others].map(nameOfTitle).join(", ")}.`);
  if (kind === "radarr") return { query: { movieId: title.id }, profileId: title.qualityProfileId };
  const [seasonNumber, number] = numbers.filter(Boolean).map(Number);
  if (number === undefined) throw new PlayfitError("usage", `Name an episode too, like "${name} S01E02".`);
  const episodes = await replyList(
    arr.api.GET("/api/v3/episode", { params: { query: { seriesId: title.id, seasonNumber } } }),
  );
  const id = episodes.find(({ episodeNumber }) => episodeNumber === number)?.id;
  return id === undefined ? undefined : { query: { episodeId: id }, profileId: title.qualityProfileId };
}

/** In the Arr's own order of preference. Nothing is grabbed. */
export async function candidates(arr: ArrApi, request: ExplainRequest): Promise<FoundReleases | undefined> {
  const subject = await subjectOf(arr, request);
  if (!subject) return undefined;
  const { query, profileId } = subject;
  const limits = { ...BACKGROUND, ...SEARCHING, signal: arr.signal };
  const found = await replyList<Candidate>(
    "movieId" in query
      ? arrClient<"radarr">(arr.instance, limits).GET("/api/v3/release", { params: { query } })
      : arrClient<"sonarr">(arr.instance, limits).GET("/api/v3/release", { params: { query } }),
  );
  const releases = found.map((each) => ({
    ...gradedOf(each),
    title: each.title ?? "",
    indexer: each.indexer ?? undefined,
    bytes: each.size,
    rejections: each.rejections ?? [],
    isHeld: each.temporarilyRejected,
  }));
  releases.sort((a, b) => Math.sign(a.rejections.length) - Math.sign(b.rejections.length));
  return { releases, profileId };
}

const FOUND_BY: Record<string, string> = {
  Rss: "from the RSS feed",
  Search: "by an automatic search",
  UserInvokedSearch: "by a search that somebody started",
  InteractiveSearch: "by hand",
  ReleasePush: "when another program pushed it",
};
const FATES: Record<string, string> = {
  downloadFolderImported: "It was imported",
  downloadFailed: "The download failed",
  downloadIgnored: "The download was ignored",
};

function storyOf(grab: HistoryEvent, later: readonly HistoryEvent[]): string[] {
  const { releaseSource, customFormatScore: then } = grab.data ?? {};
  const fate = later.find(({ eventType = "", date = "" }) => eventType in FATES && date >= (grab.date ?? ""));
  const hasChanged = then && grab.customFormatScore !== undefined && Number(then) !== grab.customFormatScore;
  return [
    `${["It was grabbed", FOUND_BY[releaseSource ?? ""] ?? [], `on ${grab.date?.slice(0, 10)}`].flat().join(" ")}.`,
    ...(fate ? [`${FATES[fate.eventType ?? ""]}${fate.data?.message ? ` (${fate.data.message})` : ""}.`] : []),
    ...(hasChanged ? [`It scored ${then} then; the grade is by today's formats and scores.`] : []),
  ];
}

export async function pastGrab(arr: ArrApi, typed: string): Promise<FoundReleases | undefined> {
  const grabs = (await historyOf(arr, { eventType: [GRABBED] })).filter((each) => each.eventType === "grabbed");
  const wanted = letters(typed) || typed;
  const grab =
    wanted === "latest"
      ? grabs[0]
      : (grabs.find(({ id, downloadId }) => String(id) === typed || letters(downloadId ?? "") === wanted) ??
        // A short number is an id, though nearly every name has it somewhere.
        grabs.find(({ sourceTitle }) => !/^\d+$/.test(typed) && letters(sourceTitle ?? "").includes(wanted)));
  if (!grab) return undefined;
  const { downloadId, sourceTitle, data } = grab;
  const [later, title] = await Promise.all([
    downloadId ? historyOf(arr, { downloadId }) : [],
    arr.title(grab.seriesId ?? grab.movieId ?? 0),
  ]);
  const origin = { indexer: data?.indexer ?? undefined, bytes: Number(data?.size) || undefined };
  return {
    releases: [{ ...gradedOf(grab), ...origin, title: sourceTitle ?? "", story: storyOf(grab, later) }],
    profileId: title?.qualityProfileId,
  };
}
