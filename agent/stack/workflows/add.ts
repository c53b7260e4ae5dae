import { PlayfitError } from "../../../shared/base/errors.ts";
import { isSamePath, namesUnder } from "../../../shared/base/paths/path-map.ts";
import { unknownName } from "../../../shared/base/text/nearest.ts";
import type { Title } from "../../../shared/stack/arr/records.ts";
import { withName } from "../../../shared/stack/sync/state.ts";
import type { AddReport, AddRequest } from "../../../shared/stack/workflows/schemas.ts";
import { idIn, nameOfTitle, titlesCalled, usualOf } from "../../../shared/stack/workflows/titles.ts";
import { type ArrApi, connect } from "../../integrations/arr/arr-api.ts";
import { arrService, recordsOf, replyList } from "../../integrations/arr/client.ts";
import { fetchJson } from "../../integrations/services/request.ts";
import { audited } from "../audit.ts";
import { type StackContext, soleInstance } from "../context.ts";
import { withLock } from "../lock.ts";
import { requestLimits } from "./arrs.ts";

/** A film or a series as the Arr's lookup gives it. All of it is sent back to add it. */
type Listing = Partial<Title> & { tmdbId?: number; tvdbId?: number; overview?: string };
type Place = Pick<AddReport, "profile" | "rootFolder" | "profiles" | "rootFolders"> & { profileId?: number };

const MOST_MATCHES = 10;
const APPS = { film: "radarr", series: "sonarr" } as const;
const PATHS = { film: "/api/v3/movie", series: "/api/v3/series" };

const termOf = (kind: AddRequest["kind"], { tmdbId, tvdbId }: Listing): string =>
  kind === "film" ? `tmdb:${tmdbId}` : `tvdb:${tvdbId}`;

function checkRequest({ kind, term, monitor = "all", seriesType }: AddRequest): void {
  if (kind === "series") return;
  if (idIn(term)?.startsWith("tvdb"))
    throw new PlayfitError("usage", "Radarr knows no TVDB ids; give a title, a TMDB id or an IMDb id.");
  if (seriesType || (monitor !== "all" && monitor !== "none"))
    throw new PlayfitError("usage", "A film has no series type, and its monitor is all or none.");
}

async function placeFor(arr: ArrApi, titles: readonly Title[], request: AddRequest): Promise<Place> {
  const [stored, folders] = await Promise.all([
    recordsOf(arr.api.GET("/api/v3/qualityprofile")),
    replyList(arr.api.GET("/api/v3/rootfolder")),
  ]);
  const all = stored.map(({ id, name }) => ({ id, name: name ?? "" }));
  const profiles = all.map(({ name }) => name);
  const rootFolders = folders.flatMap(({ path }) => path ?? []);
  if (rootFolders.length === 0)
    throw new PlayfitError("refused", `${arr.label} has no root folder; add one under Settings, Media Management.`);
  const profile = request.profile
    ? withName(all, request.profile)
    : usualOf(all, ({ id }) => titles.filter(({ qualityProfileId }) => qualityProfileId === id).length);
  const titlesIn = (folder: string): number =>
    titles.filter(({ path }) => namesUnder(folder, path ?? "")?.length === 1).length;
  const rootFolder = request.rootFolder
    ? rootFolders.find((folder) => isSamePath(folder, request.rootFolder ?? ""))
    : usualOf(rootFolders, titlesIn);
  if (request.profile && !profile) throw new PlayfitError("usage", unknownName("profile", request.profile, profiles));
  if (request.rootFolder && !rootFolder)
    throw new PlayfitError("usage", unknownName("root folder", request.rootFolder, rootFolders));
  return { profile: profile?.name, profileId: profile?.id, rootFolder, profiles, rootFolders };
}

/** Sonarr 3 demands one, and Sonarr 4 has none. */
async function languageProfileId(arr: ArrApi, titles: readonly Title[]): Promise<number | undefined> {
  if (!(await arr.api.GET("/api/v3/system/status")).data?.version?.startsWith("3.")) return undefined;
  const ids = (await recordsOf(arr.api.GET("/api/v3/languageprofile"))).map(({ id }) => id);
  return usualOf(ids, (id) => titles.filter((title) => title.languageProfileId === id).length) ?? ids[0];
}

async function optionsOf(arr: ArrApi, titles: readonly Title[], request: AddRequest): Promise<object> {
  const { kind, monitor = "all", seriesType = "standard" } = request;
  const monitored = monitor !== "none";
  const search = monitored && request.search !== false;
  if (kind === "film") {
    const addOptions = { monitor: monitored ? "movieOnly" : "none", searchForMovie: search };
    return { monitored, minimumAvailability: "released", addOptions };
  }
  return {
    monitored,
    seriesType,
    seasonFolder: true,
    languageProfileId: await languageProfileId(arr, titles),
    addOptions: { monitor, searchForMissingEpisodes: search },
  };
}

/** Adds a film or a series, or without `apply` says which it would add. Where it is unsure, it gives the choices. */
export async function addTitle(stack: StackContext, request: AddRequest): Promise<AddReport> {
  checkRequest(request);
  const { kind, term } = request;
  const instance = soleInstance(stack, [APPS[kind]], request.instance);
  const service = arrService(instance);
  const limits = requestLimits(stack);
  const arr = connect(instance, limits);
  const id = idIn(term);
  const lookup = { path: `${PATHS[kind]}/lookup?term=${encodeURIComponent(id ?? term)}` };
  const [reply, titles] = await Promise.all([fetchJson<Listing[]>(service, lookup, limits), arr.titles()]);
  const found = Array.isArray(reply) ? reply : [];
  const { profileId, ...place } = await placeFor(arr, titles, request);
  const owned = new Map(titles.map((title) => [termOf(kind, title), title.id]));
  const report = (status: AddReport["status"], listings: Listing[], summary: string): AddReport => ({
    status,
    summary,
    instance: instance.name,
    ...place,
    matches: listings.slice(0, MOST_MATCHES).map((each) => ({
      term: termOf(kind, each),
      name: nameOfTitle(each),
      overview: each.overview,
      inLibrary: owned.has(termOf(kind, each)),
    })),
  });

  if (found.length === 0)
    return report("not-found", [], `${arr.label} finds no ${kind} for "${term}"; check the spelling, or give its id.`);
  const exact = id ? found : titlesCalled(found, term);
  const [listing, rival] = exact;
  if (!listing || rival) {
    const doubt = listing ? `Several are called "${term}"` : `No ${kind} is called exactly "${term}"`;
    return report("ambiguous", listing ? exact : found, `${doubt}; choose one.`);
  }
  const name = nameOfTitle(listing);
  const known = owned.get(termOf(kind, listing));
  if (known !== undefined) return { ...report("exists", exact, `${arr.label} already has ${name}.`), id: known };
  if (!place.profile || !place.rootFolder) {
    const choices = [
      ...(place.profile ? [] : [`a quality profile (${place.profiles.join(", ")})`]),
      ...(place.rootFolder ? [] : [`a root folder (${place.rootFolders.join(", ")})`]),
    ];
    return report("needs-choice", exact, `Choose ${choices.join(" and ")} for ${name}.`);
  }

  const search = request.monitor !== "none" && request.search !== false ? "and a search" : "without a search";
  const how = `${name} to ${arr.label} in "${place.rootFolder}", with the profile "${place.profile}", ${search}.`;
  if (!request.apply) return report("planned", exact, `This would add ${how}`);
  const options = {
    qualityProfileId: profileId,
    rootFolderPath: place.rootFolder,
    ...(await optionsOf(arr, titles, request)),
  };
  const call = { method: "POST", path: PATHS[kind], body: JSON.stringify({ ...listing, ...options }) };
  const details = { term: termOf(kind, listing), ...options };
  const act = { tool: "add", instance: instance.name, action: "add", subject: name, details };
  const added = await withLock("add", () => audited(stack, act, () => fetchJson<Listing>(service, call, limits)));
  owned.set(details.term, added.id ?? 0);
  return { ...report("added", exact, `Added ${how}`), id: added.id };
}
