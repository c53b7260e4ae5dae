import { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import { guideReleaseProfile, readTermFilter } from "../../guides/to-model.ts";
import {
  type Desired,
  nothingDesired,
  type ReleaseProfile,
  SYNCED_APPS,
  type SyncedApp,
  type SyncInstance,
} from "../../model.ts";
import { readApiKey, readUrl } from "../connection.ts";
import type { SyncSources } from "../sources.ts";
import { findSecret } from "../substitute.ts";
import { readFormats } from "./formats.ts";
import { readGroups } from "./groups.ts";
import { withIncludes } from "./includes.ts";
import { readNaming } from "./naming.ts";
import { readProfiles } from "./profiles.ts";
import { Scoring } from "./scoring.ts";
import { readSizes } from "./sizes.ts";

const KEYS = [
  "name",
  "base_url",
  "api_key",
  "include",
  "custom_formats",
  "custom_format_groups",
  "quality_profiles",
  "quality_definition",
  "media_naming",
  "media_management",
  "release_profiles",
  "delete_old_custom_formats",
  "replace_existing_custom_formats",
] as const;

const PROPERS = {
  prefer_and_upgrade: "preferAndUpgrade",
  do_not_upgrade: "doNotUpgrade",
  do_not_prefer: "doNotPrefer",
};

export async function readRecyclarr(root: Value, sources: SyncSources): Promise<SyncInstance[]> {
  const apps = root.fields(SYNCED_APPS);
  const instances: SyncInstance[] = [];
  for (const app of SYNCED_APPS) {
    // At first, instances were a list and had no names.
    const isList = apps[app].tree?.kind === "list";
    for (const value of isList ? apps[app].list() : apps[app].entries()) {
      if (value.tree?.kind === "table")
        instances.push(await readInstance(value, app, isList ? undefined : value.key, sources));
      else if (!value.given) value.note(`The instance "${value.key}" is empty, and is left out.`);
      else value.problem(`Under "${app}", each instance needs a name, with "base_url" and the rest indented below it.`);
    }
  }
  return instances;
}

async function readInstance(
  value: Value,
  app: SyncedApp,
  key: string | undefined,
  sources: SyncSources,
): Promise<SyncInstance> {
  const { merged, formatLists } = await withIncludes(value, app, sources);
  const fields = merged.fields(KEYS);
  const name = key ?? fields.name.text();
  const guide = sources.guide(app);

  const orImplicitSecret = async (field: Value): Promise<Value> => {
    const secret = field.given || !name ? undefined : await findSecret(`${name}_${field.key}`, sources);
    return secret ? new Value(secret, field.key, secret.at, sources.findings) : field;
  };
  const url = readUrl(await orImplicitSecret(fields.base_url), sources);
  const apiKey = readApiKey(await orImplicitSecret(fields.api_key), sources);

  // The first to give a format its score in a profile wins, so the order is from the user's word to the guide's.
  const scoring = new Scoring(await readProfiles(fields.quality_profiles, guide));
  for (const list of formatLists.toReversed()) await readFormats(list, scoring, guide);
  await readGroups(fields.custom_format_groups, scoring, guide);

  const { propers_and_repacks: propersField } = fields.media_management.fields(["propers_and_repacks"]);
  const propers = propersField.locate(propersField.choice(PROPERS));
  const desired: Desired = {
    ...nothingDesired(),
    customFormats: scoring.formats,
    qualityProfiles: scoring.targets.map(({ profile }) => profile),
    qualitySizes: await readSizes(fields.quality_definition, guide),
    naming: await readNaming(fields.media_naming, guide),
    mediaManagement: propers ? { downloadPropersAndRepacks: propers } : {},
    releaseProfiles: await readReleaseProfiles(fields.release_profiles, guide),
    prune: fields.delete_old_custom_formats.flag() ? { customFormats: "managed" } : {},
    // Not by default: the formats that Recyclarr made are new to playfit, and would never be updated.
    sparesExistingFormats: fields.replace_existing_custom_formats.flag() === false || undefined,
  };
  return { name, app, url, apiKey, at: value.at, desired };
}

async function readReleaseProfiles(list: Value, guide: Guide): Promise<ReleaseProfile[]> {
  const profiles = new Map<string, ReleaseProfile>();
  for (const entry of list.list()) {
    const fields = entry.fields(["trash_ids", "strict_negative_scores", "tags", "filter"]);
    const ids = fields.trash_ids.list();
    const resources = await Promise.all(ids.map((id) => guide.byId("release_profiles", id)));
    const filter = readTermFilter(fields, resources);
    for (const [index, id] of ids.entries()) {
      const resource = resources[index];
      if (!resource) continue;
      const profile = guideReleaseProfile(resource, id.at, filter);
      if ([profile.required, profile.ignored, profile.preferred].some((terms) => terms?.length)) {
        // Under Recyclarr's name, so that the profile that it made is taken over.
        profiles.set(resource.id, { ...profile, name: `[Trash] ${profile.name}`, tags: fields.tags.texts() });
      } else {
        id.note(`The filter leaves "${profile.name}" no terms, so it is left out.`);
      }
    }
  }
  return [...profiles.values()];
}
