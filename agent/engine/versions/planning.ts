import { difference, isEqual, pickBy, uniq } from "es-toolkit";
import { version as release } from "../../../package.json" with { type: "json" };
import { remembered } from "../../../shared/base/text/remember.ts";
import { isTextSidecar } from "../../../shared/plan/planner/picture-text.ts";
import { settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import { policyOf } from "../../../shared/plan/settings/schema.ts";
import type { Version } from "../../base/config/versions.ts";
import { shortHash } from "../../base/files/owner.ts";
import type { Made } from "../../base/files/version-record.ts";
import { sidecarEndings } from "../convert/plan-file.ts";
import { companionsOf, type Listings } from "./companions.ts";
import type { ListedEntry } from "./entries.ts";
import { pathAt, siteOf, type VersionEntry } from "./names.ts";
import { conditionOf } from "./written.ts";

/** What a record says of how its version was planned. */
export type Planning = Pick<Made, "recipe" | "takenSidecars" | "settingsKey" | "plannedBy">;

const keys = new WeakMap<Version, { choices: string; settingsKey: string }>();

function keysOf(version: Version): { choices: string; settingsKey: string } {
  return remembered(keys, version, () => {
    // Defaults are left out, so that a release with a new setting changes no key.
    const defaults = policyOf(settingsFrom({}));
    const policy = pickBy(policyOf(version.settings), (value, key) => !isEqual(value, defaults[key]));
    const choices = shortHash(JSON.stringify([policy, version.target.map(({ id }) => id)]));
    return { choices, settingsKey: shortHash(JSON.stringify([policy, version.target])) };
  });
}

/** The same key means the same plan. Another key only means that the film must be planned again. */
export const settingsKeyOf = (version: Version): string => keysOf(version).settingsKey;

export function plannedNow(version: Version): Pick<Planning, "settingsKey" | "plannedBy"> {
  const { settingsKey, choices } = keysOf(version);
  return { settingsKey, plannedBy: { release, choices } };
}

/** Whether the user has chosen nothing new, and it may be this release that plans otherwise. */
export const isOfOtherRelease = (version: Version, { plannedBy }: Planning): boolean =>
  plannedBy?.choices === keysOf(version).choices && plannedBy.release !== release;

const lowered = ({ ending }: { ending: string }): string => ending.toLowerCase();

/** The sidecars that a new version will find beside it: the original's, and all there that playfit may not replace. */
export async function takenSidecarsOf(version: Version, original: string, old?: ListedEntry): Promise<string[]> {
  const site = siteOf(version.place, original);
  const own: string[] = [];
  for (const file of [...(old?.files ?? []), ...(old?.strays ?? [])])
    if (old && (await conditionOf(old, file)) === "unchanged") own.push(lowered(file));
  const others = difference(await sidecarEndings(pathAt(site, { ending: ".version" })), own);
  return uniq([...(await companionsOf(version, original)).map(lowered), ...others]);
}

/** The plan may have left a picture track unread for a text that has gone since. */
export async function lacksPlannedText(
  version: Version,
  original: string,
  entry: VersionEntry,
  listings?: Listings,
): Promise<boolean> {
  const texts = entry.takenSidecars?.filter(isTextSidecar) ?? [];
  if (texts.length === 0) return false;
  const gone = difference(texts, (await companionsOf(version, original, listings)).map(lowered));
  if (gone.length === 0) return false;
  const there = await sidecarEndings(pathAt(entry, { ending: ".version" }));
  return difference(gone, difference(there, entry.files.map(lowered))).length > 0;
}
