import type { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import { guideSizes } from "../../guides/to-model.ts";
import { type Desired, nothingDesired, type QualitySize } from "../../model.ts";
import { given, overlaid, readSizeLimit } from "../items.ts";
import { readFormat } from "./formats.ts";
import { readMediaManagement } from "./media-management.ts";
import { readBuildarrProfile, readBuildarrReleaseProfile } from "./profiles.ts";

const UNMANAGED = [
  "indexers",
  "download_clients",
  "import_lists",
  "lists",
  "connect",
  "notifications",
  "metadata",
  "general",
  "ui",
];
/** The end of the Arrs' size slider when Buildarr was written, which it takes for no limit. */
const UNLIMITED = 400;

export async function readSettings(settings: Value, guide: Guide): Promise<Desired> {
  const fields = settings.fields(["tags", "custom_formats", "profiles", "quality", "media_management"], {
    unmanaged: UNMANAGED,
  });
  const profiles = fields.profiles.fields(["quality_profiles", "release_profiles"], {
    unmanaged: ["language_profiles", "delay_profiles"],
  });
  const desired: Desired = {
    ...nothingDesired(),
    ...readMediaManagement(fields.media_management, guide.app),
    tags: fields.tags.fields(["definitions"], { unmanaged: ["delete_unused"] }).definitions.texts(),
    qualitySizes: await readSizes(fields.quality, guide),
  };

  function definitionsOf(section: Value, kind: keyof Desired["prune"]): Value[] {
    const { definitions, delete_unmanaged } = section.fields(["definitions", "delete_unmanaged"]);
    if (delete_unmanaged.flag()) desired.prune[kind] = "all";
    return definitions.entries();
  }

  const defaultScores = new Map<string, number>();
  for (const value of definitionsOf(fields.custom_formats, "customFormats")) {
    const { format, defaultScore } = await readFormat(value, guide);
    desired.customFormats.push(format);
    defaultScores.set(format.name.toLowerCase(), defaultScore);
  }
  for (const value of definitionsOf(profiles.quality_profiles, "qualityProfiles")) {
    desired.qualityProfiles.push(readBuildarrProfile(value, guide.app, defaultScores));
  }
  for (const value of definitionsOf(profiles.release_profiles, "releaseProfiles")) {
    desired.releaseProfiles.push(await readBuildarrReleaseProfile(value, guide));
  }
  return desired;
}

async function readSizes(section: Value, guide: Guide): Promise<QualitySize[]> {
  const { trash_id, definitions } = section.fields(["trash_id", "definitions"]);
  const set = await guide.byId("qualities", trash_id);
  const limitOf = (value: Value): number | null | undefined => {
    const limit = readSizeLimit(value);
    return limit === UNLIMITED || (value.tree && !value.given) ? null : limit;
  };
  const own = definitions.entries().map((value): QualitySize => {
    const { title, min, preferred, max } = value.fields(["title", "min", "preferred", "max"]);
    return {
      quality: value.key,
      at: value.at,
      ...given({
        title: title.text() || undefined,
        min: min.number(),
        preferred: limitOf(preferred),
        max: limitOf(max),
      }),
    };
  });
  return overlaid(set ? guideSizes(set, trash_id.at) : [], own, ({ quality }) => quality);
}
