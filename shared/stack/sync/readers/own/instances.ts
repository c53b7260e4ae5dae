import type { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import { guideSizes } from "../../guides/to-model.ts";
import {
  type Desired,
  nothingDesired,
  type QualitySize,
  type Scalar,
  type Sourced,
  SYNCED_APPS,
  type SyncInstance,
} from "../../model.ts";
import { readApiKey, readUrl } from "../connection.ts";
import { given, readSizeLimit, sameName } from "../items.ts";
import type { SyncSources } from "../sources.ts";
import { OwnFormats } from "./formats.ts";
import { readQualityProfile } from "./quality-profiles.ts";
import { readReleaseProfile } from "./release-profiles.ts";

const CONNECTION_KEYS = ["name", "app", "url", "base_url", "api_key"] as const;
const PRUNABLE_KEYS = ["tags", "custom_formats", "quality_profiles", "release_profiles"] as const;
const SETTING_KEYS = ["quality_sizes", "naming", "media_management"] as const;
const KEYS = [...CONNECTION_KEYS, ...PRUNABLE_KEYS, ...SETTING_KEYS, "prune", "keep_existing_formats"] as const;
const UNMANAGED = [
  "indexers",
  "download_clients",
  "notifications",
  "root_folders",
  "import_lists",
  "delay_profiles",
  "language_profiles",
  "remote_path_mappings",
  "applications",
];
/** The API has these as text, though they are mostly digits. */
const TEXT_SETTINGS = ["chmodFolder", "chownGroup"];

/** The guide, for a value that needs it. */
export type GuideFor = (value: Value) => Guide | undefined;

export async function readOwnFormat(root: Value, sources: SyncSources): Promise<SyncInstance[]> {
  const passedOver = root.entries().flatMap(({ key }) => (/^(x-|\$schema$)/.test(key) ? [key] : []));
  // The apps are no keys of this dialect. They are here to be suggested for a misspelt "sonar".
  const fields = root.fields([...KEYS, "instances", ...SYNCED_APPS], { unmanaged: UNMANAGED, passedOver });
  if (!fields.instances.given) return [await readInstance(root, fields, undefined, sources)];

  for (const key of KEYS) {
    if (fields[key].given) fields[key].problem(`In a file with "instances", "${key}" belongs under one of them.`);
  }
  const isList = fields.instances.tree?.kind === "list";
  const instances: SyncInstance[] = [];
  for (const value of isList ? fields.instances.list() : fields.instances.entries()) {
    const own = value.fields(KEYS, { unmanaged: UNMANAGED });
    instances.push(await readInstance(value, own, isList ? undefined : value.key, sources));
  }
  return instances;
}

async function readInstance(
  { at }: Value,
  fields: Record<(typeof KEYS)[number], Value>,
  name: string | undefined,
  sources: SyncSources,
): Promise<SyncInstance> {
  const app = fields.app.oneOf(SYNCED_APPS);
  const guideFor: GuideFor = (value) => {
    if (!value.given) return undefined;
    if (!app && !fields.app.given) value.problem('Each app has its own guide. Add "app: sonarr" or "app: radarr".');
    return app && sources.guide(app);
  };

  const formats = new OwnFormats(guideFor);
  for (const value of fields.custom_formats.list()) await formats.read(value);
  const desired: Desired = {
    ...nothingDesired(),
    tags: fields.tags.list().flatMap((tag) => tag.locate(labelOf(tag)) ?? []),
    customFormats: formats.all,
    qualitySizes: await readSizes(fields.quality_sizes, guideFor),
    naming: readSettings(fields.naming),
    mediaManagement: readSettings(fields.media_management),
    prune: readPruning(fields.prune),
    sparesExistingFormats: fields.keep_existing_formats.flag(),
  };
  for (const value of fields.quality_profiles.list()) {
    desired.qualityProfiles.push(await readQualityProfile(value, formats, guideFor));
  }
  for (const value of fields.release_profiles.list())
    desired.releaseProfiles.push(await readReleaseProfile(value, guideFor));

  const url = readUrl(fields.url.or(fields.base_url), sources);
  const apiKey = readApiKey(fields.api_key, sources);
  return { name: fields.name.text() ?? name, app, url, apiKey, at, desired };
}

function labelOf(tag: Value): string | undefined {
  return (tag.tree?.kind === "table" ? tag.fields(["label"], { passedOver: ["id"] }).label : tag).required().text();
}

async function readSizes(list: Value, guideFor: GuideFor): Promise<QualitySize[]> {
  const sizes: QualitySize[] = [];
  for (const value of list.list()) {
    const fields = value.fields(["quality", "title", "min", "preferred", "max", "optional", "trash_id"]);
    if (fields.trash_id.given) {
      if (value.entries().length > 1)
        value.problem('"trash_id" brings in a whole set of sizes, so it stands alone in its item.');
      const set = await guideFor(fields.trash_id)?.byId("qualities", fields.trash_id);
      if (set) sizes.push(...guideSizes(set, value.at));
      continue;
    }
    const quality = fields.quality.required().text() ?? "";
    const limits = given({
      title: fields.title.text(),
      fromGuide: fields.optional.flag(),
      min: fields.min.number(),
      preferred: readSizeLimit(fields.preferred),
      max: readSizeLimit(fields.max),
    });
    const earlier = sizes.find((size) => sameName(size.quality, quality));
    if (earlier) Object.assign(earlier, limits, { at: value.at });
    else sizes.push({ quality, at: value.at, ...limits });
  }
  return sizes;
}

function readSettings(section: Value): Record<string, Sourced<Scalar>> {
  return Object.fromEntries(
    section.entries().flatMap((value) => {
      const key = value.key.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
      const setting = value.locate(TEXT_SETTINGS.includes(key) ? value.text() : value.scalar());
      return setting ? [[key, setting]] : [];
    }),
  );
}

function readPruning(section: Value): Desired["prune"] {
  const fields = section.fields(PRUNABLE_KEYS);
  const read = (value: Value) => value.choice({ managed: "managed", all: "all", none: undefined } as const);
  return given({
    tags: read(fields.tags),
    customFormats: read(fields.custom_formats),
    qualityProfiles: read(fields.quality_profiles),
    releaseProfiles: read(fields.release_profiles),
  });
}
