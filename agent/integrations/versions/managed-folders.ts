import { messageOf } from "../../../shared/base/errors.ts";
import { type PathMap, toOurPath } from "../../../shared/base/paths/path-map.ts";
import { type ArrInstance, labelOf, SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import type { LibraryArrKind } from "../../../shared/stack/arr/records.ts";
import type { ManagedFolders } from "../../../shared/stack/versions/place.ts";
import { comparablePaths } from "../../base/config/version-checks.ts";
import { exists } from "../../base/files/durable.ts";
import { foldedName } from "../../base/files/letter-case.ts";
import { isLibraryArr, type LibraryArr } from "../arr/arr-api.ts";
import { type ArrFolders, lastKnownFolders, readFolders, reportedFolders, storedEdition } from "./arr-folders.ts";

/** `silence` is why it did not answer. Without `managed` it never has. */
export type Look = { label: string; kind: LibraryArrKind; managed?: ManagedFolders; silence?: string };
type Kept = { at: number; titlesAt: number; folders?: ArrFolders; look: Promise<Look> };

const ASK_AGAIN_MS = 30_000;
const TITLES_LAST_MS = 3_600_000;
const KINDS = ["sonarr", "radarr"] as const;

const kept = new WeakMap<ArrInstance, Kept>();
const keptReports = new WeakMap<readonly ArrInstance[], { at: number; edition: number; looks: Promise<Look[]> }>();

async function managedHere({ roots, strays }: ArrFolders, map: PathMap): Promise<ManagedFolders> {
  const folders = new Map<string, string>();
  const unmapped = new Map<string, string>();
  for (const { path, titles } of [...roots, ...strays.map((path) => ({ path, titles: [] }))]) {
    const here = toOurPath(map, path);
    for (const spelling of await comparablePaths(here)) folders.set(spelling, here);
    if (titles.length === 0 || (await exists(here).catch(() => false))) continue;
    for (const title of titles) unmapped.set(foldedName(title), path);
  }
  return { folders, unmapped };
}

function lookAt(arr: LibraryArr): Promise<Look> {
  const now = Date.now();
  const old = kept.get(arr);
  if (old && now - old.at < ASK_AGAIN_MS) return old.look;
  const recent = old && now - old.titlesAt < TITLES_LAST_MS ? old : undefined;
  const read = async (): Promise<Look> => {
    const { folders, silence } = await readFolders(arr, recent?.folders).then(
      (answer) => ({ folders: answer, silence: undefined }),
      async (error: unknown) => ({ folders: await lastKnownFolders(arr), silence: messageOf(error) }),
    );
    entry.folders = silence ? recent?.folders : folders;
    return {
      label: labelOf(arr),
      kind: arr.kind,
      silence,
      managed: folders && (await managedHere(folders, arr.pathMap)),
    };
  };
  // The time counts from the answer, so that an Arr that keeps one waiting cannot do so for every film.
  const look = read().finally(() => Object.assign(entry, { at: Date.now() }));
  const entry: Kept = { at: Infinity, titlesAt: recent?.titlesAt ?? now, look };
  kept.set(arr, entry);
  return entry.look;
}

function reportsFor(arrs: readonly ArrInstance[]): Promise<Look[]> {
  const old = keptReports.get(arrs);
  if (old && Date.now() - old.at < ASK_AGAIN_MS && old.edition === storedEdition()) return old.looks;
  const read = async (kind: LibraryArrKind): Promise<Look[]> => {
    const folders = await reportedFolders(kind);
    return folders ? [{ label: SERVICE_NAMES[kind], kind, managed: await managedHere(folders, {}) }] : [];
  };
  const looks = Promise.all(KINDS.map(read)).then((all) => all.flat());
  keptReports.set(arrs, { at: Date.now(), edition: storedEdition(), looks });
  return looks;
}

/** What each Arr manages, as paths are here. The answers are kept for a while, so it may be asked for every film. */
export async function looksAt(arrs: readonly ArrInstance[]): Promise<Look[]> {
  return [...(await Promise.all(arrs.filter(isLibraryArr).map(lookAt))), ...(await reportsFor(arrs))];
}
