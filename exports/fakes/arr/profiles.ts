import { posix } from "node:path";
import { insert, remove } from "./api.ts";
import { forJavaScript } from "./config/regex.ts";
import type {
  ConditionRow,
  FormatRow,
  LanguageProfileFields,
  MediaFileRow,
  QualityProfileFields,
  SonarrApi,
  TitleRow,
  WithId,
} from "./rows.ts";
import { type ArrState, titleOf } from "./state.ts";

export type NewQualityProfile = Partial<Omit<QualityProfileFields, "language" | "formatItems">> & {
  language?: string;
  formatItems?: { format: WithId | number; score: number }[];
};
export type NewLanguageProfile = {
  id?: number;
  name?: string;
  upgradeAllowed?: boolean;
  languages?: string[];
  cutoff?: string;
};
type NewCondition = Partial<Omit<ConditionRow, "fields">> & {
  implementation: string;
  value: string | number;
  exceptLanguage?: boolean;
};
export type NewFormat = { name: string; specifications: NewCondition[]; score?: number };

/** What a custom format looks at, in a file or in a release's name. */
type Graded = Pick<MediaFileRow, "titleId" | "relativePath" | "quality" | "languages"> & Partial<MediaFileRow>;

function store<Stored extends WithId>(rows: Stored[], row: Stored): Stored {
  remove(
    rows,
    rows.find(({ id }) => id === row.id),
  );
  return insert(rows, row);
}

/** Giving the id of an existing profile replaces it. Profile 1 is there from the start. */
export function addQualityProfile(arr: ArrState, fields: NewQualityProfile = {}): WithId & QualityProfileFields {
  const { name = "Profile", language = "Any", formatItems = [], ...rest } = fields;
  return store(arr.qualityProfiles, {
    name,
    upgradeAllowed: true,
    cutoff: 7,
    items: arr.qualities.map((quality) => ({ quality, items: [], allowed: true })),
    ...(!arr.isV3 && { minFormatScore: 0, cutoffFormatScore: 0, minUpgradeFormatScore: 1 }),
    ...(!arr.isSonarr && { language: arr.language(language) }),
    formatItems: arr.customFormats.map(({ id }) => ({
      format: id,
      score: formatItems.find(({ format }) => (typeof format === "number" ? format : format.id) === id)?.score ?? 0,
    })),
    ...rest,
    id: rest.id ?? arr.nextId("qualityProfiles"),
  });
}

export function addLanguageProfile(arr: ArrState, fields: NewLanguageProfile = {}): WithId & LanguageProfileFields {
  const { name = "Languages", languages = ["English"], cutoff, ...rest } = fields;
  return store(arr.languageProfiles, {
    name,
    upgradeAllowed: false,
    cutoff: arr.language(cutoff ?? languages[0] ?? "Unknown"),
    languages: arr.languages.map((language) => ({ language, allowed: languages.includes(language.name) })),
    ...rest,
    id: rest.id ?? arr.nextId("languageProfiles"),
  });
}

function specificationOf(arr: ArrState, given: NewCondition): ConditionRow {
  const { implementation, name, negate = false, required = false, value, exceptLanguage } = given;
  const isLanguage = implementation.startsWith("Language");
  const fields: ConditionRow["fields"] = [
    { name: "value", value: isLanguage && typeof value === "string" ? arr.language(value).id : value },
  ];
  if (isLanguage) fields.push({ name: "exceptLanguage", value: exceptLanguage ?? false });
  return {
    name: name ?? String(value),
    implementation: implementation.replace(/(Specification)?$/, "Specification"),
    negate,
    required,
    fields,
  };
}

/** `score` is a shortcut that scores the format in every profile there is so far. */
export function addCustomFormat(arr: ArrState, { name, specifications, score = 0 }: NewFormat): FormatRow {
  const format = insert(arr.customFormats, {
    name,
    includeCustomFormatWhenRenaming: false,
    specifications: specifications.map((specification) => specificationOf(arr, specification)),
    id: arr.nextId("customFormats"),
  });
  for (const profile of arr.qualityProfiles) profile.formatItems.push({ format: format.id, score });
  return format;
}

const scoreIn = (profile: QualityProfileFields | undefined, format: WithId): number =>
  profile?.formatItems.find((item) => item.format === format.id)?.score ?? 0;

function meets({ implementation, negate, fields }: ConditionRow, file: Graded, title: TitleRow): boolean {
  const { value, exceptLanguage } = Object.fromEntries(fields.map((field) => [field.name, field.value]));
  const matches = (text?: string) => !!text && new RegExp(forJavaScript(String(value)), "i").test(text);
  const languageId = value === -2 ? title.originalLanguage.id : value;
  const checks: Record<string, () => boolean> = {
    ReleaseTitle: () => matches(file.sceneName) || matches(posix.basename(file.relativePath)),
    ReleaseGroup: () => matches(file.releaseGroup),
    Edition: () => matches(file.edition),
    Resolution: () => file.quality?.quality.resolution === value,
    IndexerFlag: () => ((file.indexerFlags ?? 0) & Number(value)) !== 0,
    Language: () => file.languages.some(({ id }) => (id === languageId) !== exceptLanguage),
  };
  return (checks[implementation.replace("Specification", "")]?.() ?? false) !== negate;
}

export function formatsOf(
  arr: ArrState,
  file: Graded,
): Pick<SonarrApi["EpisodeFileResource"], "customFormats" | "customFormatScore"> {
  const title = titleOf(arr, file);
  const passes = (specification: ConditionRow) => meets(specification, file, title);
  const formats = arr.customFormats.filter(({ specifications }) =>
    specifications.every(({ implementation }) => {
      const group = specifications.filter((other) => other.implementation === implementation);
      return group.some(passes) && group.filter(({ required }) => required).every(passes);
    }),
  );
  const profile = arr.qualityProfiles.find(({ id }) => id === title.qualityProfileId);
  return {
    customFormats: formats.map(({ id, name }) => ({ id, name })),
    customFormatScore: formats.reduce((sum, format) => sum + scoreIn(profile, format), 0),
  };
}
