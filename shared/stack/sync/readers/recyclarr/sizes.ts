import type { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import { guideSizes } from "../../guides/to-model.ts";
import type { QualitySize, SyncedApp } from "../../model.ts";
import { given, readSizeLimit, sameName } from "../items.ts";

/** Where each app's slider for the preferred size ends. */
const LARGEST_PREFERRED: Record<SyncedApp, number> = { sonarr: 995, radarr: 1999 };

export async function readSizes(section: Value, guide: Guide): Promise<QualitySize[]> {
  if (!section.given) return [];
  // At first, Sonarr's was only the name of the type.
  const fields = section.tree?.kind === "leaf" ? undefined : section.fields(["type", "preferred_ratio", "qualities"]);
  const type = (fields?.type ?? section).required();
  const set = await guide.byName("qualities", type);
  const sizes = set ? guideSizes(set, type.at) : [];
  if (!fields) return sizes;

  const ownPreferred = new Set<QualitySize>();
  for (const value of fields.qualities.list()) {
    const { name, min, preferred, max } = value.fields(["name", "min", "preferred", "max"]);
    const quality = name.required().text() ?? "";
    const size = sizes.find((each) => sameName(each.quality, quality)) ?? { quality, at: value.at };
    if (!sizes.includes(size)) sizes.push(size);
    const limits = given({ min: min.number(), preferred: readSizeLimit(preferred), max: readSizeLimit(max) });
    Object.assign(size, limits, { at: value.at });
    if (preferred.given) ownPreferred.add(size);
  }

  const ratio = readRatio(fields.preferred_ratio);
  for (const size of sizes.filter((each) => each.fromGuide && !ownPreferred.has(each))) {
    const min = size.min ?? 0;
    const max = Math.max(min, Math.min(size.max ?? Infinity, LARGEST_PREFERRED[guide.app]));
    const preferred = ratio === undefined ? size.preferred : Math.round((min + (max - min) * ratio) * 10) / 10;
    // The user's own limits may have left the guide's preferred size outside them.
    if (typeof preferred === "number") size.preferred = Math.max(min, Math.min(preferred, size.max ?? Infinity));
  }
  return sizes;
}

function readRatio(value: Value): number | undefined {
  const typed = value.number();
  if (typed === undefined) return undefined;
  const ratio = Math.max(0, Math.min(typed, 1));
  if (ratio !== typed) value.note(`"${value.key}" runs from 0 to 1, so ${ratio} is used.`);
  return ratio;
}
