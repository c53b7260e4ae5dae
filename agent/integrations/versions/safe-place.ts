import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import { key, type Message, msg } from "../../../shared/base/text/message.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import { type ArrInstance, labelOf } from "../../../shared/plan/settings/services.ts";
import {
  besideHazard,
  type ManagedFolders,
  managedAbove,
  managedBelow,
  mirrorHazard,
  type PlaceVerdict,
} from "../../../shared/stack/versions/place.ts";
import { comparablePaths } from "../../base/config/version-checks.ts";
import type { VersionPlace } from "../../base/config/versions.ts";
import { foldedName } from "../../base/files/letter-case.ts";
import { isLibraryArr } from "../arr/arr-api.ts";
import { type Look, looksAt } from "./managed-folders.ts";

export type { PlaceVerdict };

const keptNamesakes = new WeakMap<ManagedFolders, Map<string, Promise<string | undefined>>>();

/** A film or a library's folder, and where its versions would lie. `spellings` are the latter's, as paths are compared. */
type Spot = { original: string; isLibrary: boolean; place: VersionPlace; spellings: string[] };

const namesIn = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

const rootsWith = ({ unmapped }: ManagedFolders, names: string[]): string[] =>
  names.flatMap((name) => unmapped.get(foldedName(name)) ?? []);

/** A folder above a mirror may have any names in it, so one title is no proof. */
async function namesakeAbove(managed: ManagedFolders, path: string): Promise<string | undefined> {
  const folder = dirname(path);
  if (folder === path) return undefined;
  return rootsWith(managed, await namesIn(folder))[1] ?? namesakeAbove(managed, folder);
}

/** Without a path map, a root folder has another path here. The names of its titles' folders give it away. */
async function namesakeOf(managed: ManagedFolders, { original, isLibrary, place }: Spot): Promise<string | undefined> {
  if (managed.unmapped.size === 0) return undefined;
  if (place.type === "beside")
    return rootsWith(managed, isLibrary ? await namesIn(original) : original.split(sep).slice(-3, -1))[0];
  const known = remembered(keptNamesakes, managed, () => new Map());
  return remembered(known, place.to, () => namesakeAbove(managed, place.to));
}

const USE_A_MIRROR = msg`give the version a ${key("path")} outside its root folders, for a mirror`;

async function hazardOf({ label, kind, managed }: Look, spot: Spot): Promise<Message | undefined> {
  if (!managed) return undefined;
  const { place, spellings, isLibrary } = spot;
  const known = spellings
    .map((path) => managedAbove(managed, path, sep) ?? (isLibrary ? managedBelow(managed, path, sep) : undefined))
    .find(Boolean);
  const folder = known ?? (await namesakeOf(managed, spot));
  if (!folder) return undefined;
  const said =
    place.type === "mirror"
      ? msg`${mirrorHazard(label, place.to, folder)}; choose a folder outside its root folders.`
      : msg`${besideHazard(label, kind, folder)}; ${USE_A_MIRROR}.`;
  if (known) return said;
  return msg`${said} That folder is known here only by its titles; if it lies elsewhere, say where with ${key("pathMap")}.`;
}

async function spotOf(place: VersionPlace, original: string): Promise<Spot> {
  const isRoot = place.type === "mirror" && place.from === original;
  const isLibrary = (await stat(original).catch(() => undefined))?.isDirectory() ?? isRoot;
  const target = place.type === "mirror" ? join(place.to, relative(place.from, original)) : original;
  // A film's path may be a link to a file elsewhere, so only the folders above it are resolved.
  const folders = await comparablePaths(isLibrary ? target : dirname(target));
  const spellings = isLibrary ? folders : folders.map((folder) => join(folder, foldedName(basename(target))));
  return { original, isLibrary, place, spellings };
}

/** Whether no Arr would adopt, rename or delete this version of a film. `original` may also be a library's folder. */
export async function checkPlace(
  arrs: readonly ArrInstance[],
  { place }: { place: VersionPlace },
  original: string,
): Promise<PlaceVerdict> {
  const looks = await looksAt(arrs);
  const spot = looks.length > 0 && (await spotOf(place, original));
  for (const look of looks) {
    const hazard = spot && (await hazardOf(look, spot));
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
