import { readdir } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { messageOf } from "../../../shared/base/errors.ts";
import { type PathMap, toOurPath } from "../../../shared/base/paths/path-map.ts";
import { key, type Message, msg } from "../../../shared/base/text/message.ts";
import { type ArrInstance, labelOf, SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import type { LibraryArrKind } from "../../../shared/stack/arr/records.ts";
import {
  besideHazard,
  type ManagedFolders,
  mirrorHazard,
  overlapOf,
  type PlaceVerdict,
} from "../../../shared/stack/versions/place.ts";
import { comparablePaths } from "../../base/config/version-checks.ts";
import type { VersionPlace } from "../../base/config/versions.ts";
import { exists } from "../../base/files/durable.ts";
import { foldedName } from "../../base/files/letter-case.ts";
import { isLibraryArr, type LibraryArr } from "../arr/arr-api.ts";
import { type ArrFolders, lastKnownFolders, readFolders, reportedFolders, storedEdition } from "./arr-folders.ts";

export type { PlaceVerdict };

/** `silence` is why it did not answer. Without `managed` it never has. */
type Look = { label: string; kind: LibraryArrKind; managed?: ManagedFolders; silence?: string };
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
    // The time counts from the answer, so that an Arr that keeps one waiting cannot do so for every film.
    Object.assign(entry, { at: Date.now(), folders: silence ? recent?.folders : folders });
    return {
      label: labelOf(arr),
      kind: arr.kind,
      silence,
      managed: folders && (await managedHere(folders, arr.pathMap)),
    };
  };
  const entry: Kept = { at: Infinity, titlesAt: recent?.titlesAt ?? now, look: read() };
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

/** Without a path map, the same folder has another path here. The names of the titles' folders give it away. */
async function namesakeOf({ unmapped }: ManagedFolders, path: string): Promise<string | undefined> {
  if (unmapped.size === 0) return undefined;
  const names = [...path.split(sep), ...(await readdir(path).catch(() => []))];
  return names.map((name) => unmapped.get(foldedName(name))).find(Boolean);
}

const USE_A_MIRROR = msg`give the version a ${key("path")} outside its root folders, for a mirror`;

async function hazardOf(
  { label, kind, managed }: Look,
  place: VersionPlace,
  paths: string[],
  original: string,
): Promise<Message | undefined> {
  const folder = managed && paths.map((path) => overlapOf(managed, path, sep)).find(Boolean);
  if (place.type === "mirror")
    return folder
      ? msg`${mirrorHazard(label, place.to, folder)}; choose a folder outside its root folders.`
      : undefined;
  if (folder) return msg`${besideHazard(label, kind, folder)}; ${USE_A_MIRROR}.`;
  const twin = managed && (await namesakeOf(managed, original));
  if (!twin) return undefined;
  const other = msg`If they are other files, tell playfit where that folder is with ${key("pathMap")}`;
  return msg`${besideHazard(label, kind, twin)}. That seems to be this folder, by its titles; ${USE_A_MIRROR}. ${other}.`;
}

/** Whether no Arr would adopt, rename or delete this version of a film. `original` may also be a library's folder. */
export async function checkPlace(
  arrs: readonly ArrInstance[],
  { place }: { name?: string; place: VersionPlace },
  original: string,
): Promise<PlaceVerdict> {
  const looks = [...(await Promise.all(arrs.filter(isLibraryArr).map(lookAt))), ...(await reportsFor(arrs))];
  const target = place.type === "mirror" ? join(place.to, relative(place.from, original)) : original;
  // The file itself may be a link to the original, so only the folders above it are resolved.
  const isFolder = place.type === "beside" || original === place.from;
  const paths = looks.length > 0 ? await comparablePaths(isFolder ? target : dirname(target)) : [];
  for (const look of looks) {
    const hazard = await hazardOf(look, place, isFolder ? paths : paths.map((path) => join(path, "*")), original);
    if (hazard) return { status: "refused", ...hazard };
  }
  const doubt = doubtOf(arrs, looks, place);
  return doubt ? { status: "unknown", ...doubt } : { status: "safe" };
}

function doubtOf(arrs: readonly ArrInstance[], looks: readonly Look[], place: VersionPlace): Message | undefined {
  const silent = looks.find(({ managed }) => !managed);
  if (silent) return msg`It is not known yet which folders ${silent.label} manages. ${silent.silence ?? ""}`;
  // Its webhooks show some of the folders that it manages, and never that it leaves a library alone.
  const unasked = arrs.find((arr) => arr.kind !== "prowlarr" && !isLibraryArr(arr));
  if (!unasked || place.type === "mirror") return undefined;
  const advice = msg`give it a ${key("url")} and an ${key("apiKey")}, or ${USE_A_MIRROR}`;
  return msg`${labelOf(unasked)} cannot be asked which folders it manages, and it would adopt a version in one; ${advice}.`;
}
