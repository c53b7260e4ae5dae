import { stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { isEqual, sumBy } from "es-toolkit";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Version } from "../../base/config/versions.ts";
import { areOneFile, type FileState } from "../../base/files/identity.ts";
import { remainsAfterRename } from "../../base/files/letter-case.ts";
import { editedError } from "./commit.ts";
import { changesCompanions, companionSteps, companionsOf, type Listings } from "./companions.ts";
import { entryAt, type ListedEntry } from "./entries.ts";
import { staleFolders } from "./folder-files.ts";
import { filmOf, pathAt, siteOf, type VersionEntry } from "./names.ts";
import { lacksPlannedText, settingsKeyOf } from "./planning.ts";
import { conditionOf, isSameFilm, originOf, recordedOriginals } from "./written.ts";

/**
 * What can be told of a version without a probe.
 * - `stale`: the film is right, but its companions or its record are behind. `refreshVersion` mends that.
 * - `unsure`: the settings have changed or a subtitle file has gone, and only a plan can tell whether that matters to this film.
 * - `outdated`: the original has changed.
 * - `edited`: someone has changed the version's film. `taken`: its name is another original's. Both have a `problem`.
 */
export type VersionStanding = {
  state: "missing" | "current" | "stale" | "unsure" | "outdated" | "edited" | "taken";
  entry?: ListedEntry;
  /** The version's film or link, if it is there. */
  path?: string;
  /** Whether that stands for an original that plays as it is. */
  isLink: boolean;
  /** What its files take. A link takes nothing. */
  bytes: number;
  problem?: PlayfitError;
};

export const bytesIn = ({ files }: VersionEntry): number =>
  sumBy(files, ({ size, link }) => (link === "hard" || link === "symbolic" ? 0 : size));

export async function versionState(version: Version, original: string, listings?: Listings): Promise<VersionStanding> {
  const source = { path: original, stats: await stat(original) };
  const entry = await entryAt(siteOf(version.place, original));
  const standing = await filmState(version, source, entry);
  if (standing.state !== "current" || !entry) return standing;
  if (await lacksPlannedText(version, original, entry, listings)) return { ...standing, state: "unsure" };
  return (await isBehind(version, source, entry, listings)) ? { ...standing, state: "stale" } : standing;
}

/** As `versionState`, for the film alone. */
export async function filmState(version: Version, source: FileState, entry?: ListedEntry): Promise<VersionStanding> {
  const film = entry && filmOf(entry);
  const condition = entry && film ? await conditionOf(entry, film, { glance: true }) : "gone";
  if (!entry?.original || !film || condition === "gone") return { state: "missing", entry, isLink: false, bytes: 0 };
  const path = pathAt(entry, film);
  const rival = await rivalOf(entry, source);
  if (rival) return { state: "taken", isLink: false, bytes: 0, problem: takenError(source.path, rival, path) };

  const found = { entry, path, isLink: film.link !== undefined, bytes: bytesIn(entry) };
  if (condition === "changed") return { ...found, state: "edited", problem: editedError(path) };
  const isLinkRight = async (): Promise<boolean> => {
    const stats = await stat(path).catch(() => undefined);
    return entry.original?.name === basename(source.path) && (film.link === "copy" || areOneFile(stats, source.stats));
  };
  const isOfThisFilm = (await isSameFilm(source, entry.original)) && (!film.link || (await isLinkRight()));
  if (!isOfThisFilm) return { ...found, state: "outdated" };
  return { ...found, state: entry.settingsKey === settingsKeyOf(version) ? "current" : "unsure" };
}

/** Another film that is still there, and whose version this is. */
export async function rivalOf(entry: VersionEntry, source: FileState): Promise<string | undefined> {
  const { original } = entry;
  if (!original) return undefined;
  if (original.name !== basename(source.path)) {
    const sibling = join(dirname(source.path), original.name);
    if (await remainsAfterRename(sibling, source.path)) return sibling;
  }
  if (await isSameFilm(source, original)) return undefined;
  for (const path of await recordedOriginals(entry)) {
    const stats = await stat(path).catch(() => undefined);
    if (stats && !areOneFile(stats, source.stats) && (await isSameFilm({ path, stats }, original))) return path;
  }
  return undefined;
}

function takenError(original: string, rival: string, path: string): PlayfitError {
  const said = `"${original}" and "${rival}" would have versions of one name, and "${path}" is the second's`;
  return new PlayfitError("exists", `${said}; rename one of the two.`);
}

async function isBehind(
  version: Version,
  source: FileState,
  entry: ListedEntry,
  listings?: Listings,
): Promise<boolean> {
  const site = siteOf(version.place, source.path);
  const origin = await originOf(source, site.folder, entry.original?.fingerprint);
  // A share may get another number at each mount, which is not worth writing every record anew.
  const isMoved = entry.stem !== site.stem || !isEqual({ ...origin, disk: entry.original?.disk }, entry.original);
  if (entry.isUnsettled || isMoved) return true;
  const made = entry.files.filter(({ role }) => role !== "companion");
  const steps = await companionSteps(site, entry, await companionsOf(version, source.path, listings), made);
  return changesCompanions(entry, steps) || (await staleFolders(version, source.path, listings)).length > 0;
}
