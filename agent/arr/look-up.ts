import { displayName, type FileRecord, type ImportFacts, type Title } from "../../shared/arr/records.ts";
import { type Profile, wantedLanguages } from "../../shared/arr/wanted-languages.ts";
import { isSamePath, joinLike, namesUnder, toOurPath } from "../../shared/paths/path-map.ts";
import { orMissing, ServiceError } from "../services/request.ts";
import { listOf, recordOf } from "./client.ts";
import type { Manager } from "./manager.ts";

// Paths given here are playfit's own.

const LIST_LASTS_MS = 60_000;
const titleLists = new WeakMap<object, { expires: number; folders: Pick<Title, "id" | "path">[] }>();

export const pathOfFile = ({ instance }: Manager, { path }: Title, { relativePath }: FileRecord): string =>
  toOurPath(instance.pathMap, joinLike(path ?? "", relativePath ?? ""));

/** The title whose folder holds the file. An id from an event is checked, since it may be another instance's. */
export async function titleHolding(arr: Manager, path: string, likelyId?: number): Promise<Title | undefined> {
  const holds = (title?: Pick<Title, "path">): boolean =>
    Boolean(title?.path && namesUnder(toOurPath(arr.instance.pathMap, title.path), path));
  const known = titleLists.get(arr.instance);
  const id = likelyId ?? (known && known.expires > Date.now() ? known.folders.find(holds)?.id : undefined);
  const likely = id === undefined ? undefined : await arr.title(id);
  if (holds(likely)) return likely;

  const titles = await arr.titles();
  const folders = titles.map(({ id, path }) => ({ id, path }));
  titleLists.set(arr.instance, { expires: Date.now() + LIST_LASTS_MS, folders });
  return titles.filter(holds).sort((a, b) => (b.path?.length ?? 0) - (a.path?.length ?? 0))[0];
}

export async function fileAt(arr: Manager, title: Title, path: string): Promise<FileRecord | undefined> {
  return (await arr.files(title.id)).find((file) => isSamePath(pathOfFile(arr, title, file), path));
}

/** What `--title name` writes for the file. */
export async function nameOfFile(
  arr: Manager,
  title: Title,
  path: string,
  facts?: ImportFacts,
): Promise<string | undefined> {
  if (facts?.name || arr.instance.kind === "radarr") return facts?.name ?? displayName(title, []);
  const file = await fileAt(arr, title, path);
  return file && displayName(title, await arr.itemsOf(title.id, file.id));
}

export async function profileOf(arr: Manager, { qualityProfileId = 0, title }: Title): Promise<Profile> {
  const profile = await arr.profile(qualityProfileId);
  if (profile) return profile;
  throw new ServiceError(`${arr.label} has no quality profile for "${title}"; choose one there.`, 404);
}

/** Keep rules for the languages that the title's profile asks for, if it asks for any. */
export async function languageRulesOf(arr: Manager, title: Title, profile: Profile): Promise<string | undefined> {
  const { api } = arr;
  const scored = profile.formatItems?.some(({ score }) => score);
  // Sonarr 4 still answers for language profiles, but always with English.
  const id = arr.instance.kind === "sonarr" && !profile.formatItems ? title.languageProfileId : undefined;
  const [formats, languageProfile, known] = await Promise.all([
    scored ? listOf(api.GET("/api/v3/customformat")) : [],
    id ? recordOf(api.GET("/api/v3/languageprofile/{id}", { params: { path: { id } } })) : undefined,
    orMissing(listOf(api.GET("/api/v3/language"))),
  ]);
  const allowed = (languageProfile?.languages ?? []).flatMap(({ allowed, language }) => (allowed && language) || []);
  const named = [...(known ?? []), ...allowed, ...(profile.language ? [profile.language] : [])];
  return wantedLanguages({ profile, formats, allowed, known: named });
}
