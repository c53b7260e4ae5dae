import { posix } from "node:path";
import { remove } from "./api.ts";
import { forJavaScript } from "./config/regex.ts";
import { titleOf } from "./state.ts";

function store(arr, table, row) {
  const stored = { ...row, id: row.id ?? arr.nextId(table) };
  const replaced = arr[table].find(({ id }) => id === stored.id);
  remove(arr[table], replaced);
  arr[table].push(stored);
  return stored;
}

/** Giving the id of an existing profile replaces it. Profile 1 is there from the start. */
export function addQualityProfile(arr, { name = "Profile", language = "Any", formatItems = [], ...rest } = {}) {
  return store(arr, "qualityProfiles", {
    name,
    upgradeAllowed: true,
    cutoff: 7,
    items: arr.qualities.map((quality) => ({ quality, items: [], allowed: true })),
    ...(!arr.isV3 && { minFormatScore: 0, cutoffFormatScore: 0, minUpgradeFormatScore: 1 }),
    ...(!arr.isSonarr && { language: arr.language(language) }),
    formatItems: arr.customFormats.map(({ id }) => ({
      format: id,
      score: formatItems.find(({ format }) => (format.id ?? format) === id)?.score ?? 0,
    })),
    ...rest,
  });
}

export function addLanguageProfile(arr, { name = "Languages", languages = ["English"], cutoff, ...rest } = {}) {
  return store(arr, "languageProfiles", {
    name,
    upgradeAllowed: false,
    cutoff: arr.language(cutoff ?? languages[0]),
    languages: arr.languages.map((language) => ({ language, allowed: languages.includes(language.name) })),
    ...rest,
  });
}

function specificationOf(arr, { implementation, name, negate = false, required = false, value, exceptLanguage }) {
  const isLanguage = implementation.startsWith("Language");
  const fields = [{ name: "value", value: isLanguage ? (arr.language(value).id ?? value) : value }];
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
export function addCustomFormat(arr, { name, specifications, score = 0 }) {
  const format = store(arr, "customFormats", {
    name,
    includeCustomFormatWhenRenaming: false,
    specifications: specifications.map((specification) => specificationOf(arr, specification)),
  });
  for (const profile of arr.qualityProfiles) profile.formatItems.push({ format: format.id, score });
  return format;
}

const scoreIn = (profile, format) => profile?.formatItems.find((item) => item.format === format.id)?.score ?? 0;

function meets({ implementation, negate, fields }, file, title) {
  const { value, exceptLanguage } = Object.fromEntries(fields.map((field) => [field.name, field.value]));
  const matches = (text) => Boolean(text) && new RegExp(forJavaScript(value), "i").test(text);
  const languageId = value === -2 ? title.originalLanguage.id : value;
  const checks = {
    ReleaseTitle: () => matches(file.sceneName) || matches(posix.basename(file.relativePath)),
    ReleaseGroup: () => matches(file.releaseGroup),
    Edition: () => matches(file.edition),
    Resolution: () => file.quality?.quality.resolution === value,
    IndexerFlag: () => (file.indexerFlags & value) !== 0,
    Language: () => file.languages.some(({ id }) => (id === languageId) !== exceptLanguage),
  };
  return (checks[implementation.replace("Specification", "")]?.() ?? false) !== negate;
}

export function formatsOf(arr, file) {
  const title = titleOf(arr, file);
  const passes = (specification) => meets(specification, file, title);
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
