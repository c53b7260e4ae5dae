import { dirname } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import type { Version } from "../../base/config/versions.ts";
import { commitVersion, settle } from "./commit.ts";
import { changesCompanions, companionSteps, folderCompanionsOf, type Listings, stageCompanions } from "./companions.ts";
import { entryAt } from "./entries.ts";
import { withSpot } from "./folders.ts";
import { folderSite, type Site } from "./names.ts";

// A mirror also has the posters and `.nfo` files of each film's, show's and season's folder. Each folder's have one record.

function sitesAbove({ place }: Version, original: string): Site[] {
  if (place.type === "beside" || place.isForOneFilm) return [];
  const sites = [folderSite(place, dirname(original))];
  for (let site = sites[0]; site?.depth; site = sites.at(-1)) sites.push(folderSite(place, dirname(site.source)));
  return sites;
}

/** The top folder is above every film, and one pass looks at it once. */
const freshIn = new WeakMap<Listings, Set<string>>();

/** The folders above a version whose own files are not as those above its original. */
export async function staleFolders(
  version: Version,
  original: string,
  listings: Listings = new Map(),
): Promise<Site[]> {
  const stale: Site[] = [];
  const fresh = remembered(freshIn, listings, () => new Set<string>());
  for (const site of sitesAbove(version, original).filter(({ folder }) => !fresh.has(folder))) {
    const [entry, companions] = await Promise.all([entryAt(site), folderCompanionsOf(site.source, listings)]);
    if (entry?.isUnsettled || changesCompanions(entry, await companionSteps(site, entry, companions, [])))
      stale.push(site);
    else fresh.add(site.folder);
  }
  return stale;
}

export async function refreshFolders(version: Version, original: string): Promise<void> {
  for (const site of await staleFolders(version, original)) {
    await withSpot(site, async (workspace) => {
      const old = await settle(site, workspace);
      const steps = await companionSteps(site, old, await folderCompanionsOf(site.source), []);
      const next = { version: version.name, folder: site.folder, stem: "", depth: site.depth };
      await commitVersion({ old, next, staged: await stageCompanions(steps, workspace), workspace });
    }).catch((error: unknown) => {
      // Another episode's job is at it.
      if (!hasCode(error, "locked")) throw error;
    });
  }
}
