import { jsonWithoutNulls } from "../../server.ts";
import { valuesOf } from "./formats.ts";

const keyed = (rows, show) => Object.fromEntries(rows.map(({ id: _, name, ...row }) => [name, show(row)]));

/** An id that points at nothing stays an id, so that a comparison shows it. */
const nameIn = (rows, id, key = "name") => rows.find((row) => row.id === id)?.[key] ?? id;

const showItem = ({ name, quality, items, allowed }) => ({
  name: quality?.name ?? name,
  allowed,
  items: quality ? undefined : items.map(showItem),
});

function showProfile({ cutoff, items, formatItems, language, ...rest }, formatNames) {
  const last = items.find((item) => (item.quality ?? item).id === cutoff);
  const scored = formatItems.filter(({ score }) => score !== 0);
  return {
    ...rest,
    cutoff: last ? showItem(last).name : cutoff,
    items: items.map(showItem),
    scores: Object.fromEntries(scored.map(({ format, score }) => [formatNames.get(format), score])),
    language: language?.name,
  };
}

const showReleaseProfile = (arr, { id: _, indexerId, tags, ...rest }) => ({
  ...rest,
  indexer: indexerId === 0 ? undefined : nameIn(arr.indexers, indexerId),
  tags: tags.map((id) => nameIn(arr.tags, id, "label")).sort(),
});

/** Everything that a sync can change, by name: what was deleted and made again has a new id, and must compare equal. */
export function summaryOf(arr) {
  const formatNames = new Map(arr.customFormats.map(({ id, name }) => [id, name]));
  const summary = {
    tags: arr.tags.map(({ label }) => label).sort(),
    customFormats: keyed(arr.customFormats, (format) => ({
      ...format,
      specifications: format.specifications.map((condition) => ({ ...condition, fields: valuesOf(condition) })),
    })),
    qualityProfiles: keyed(arr.qualityProfiles, (profile) => showProfile(profile, formatNames)),
    languageProfiles: keyed(arr.isV3 ? arr.languageProfiles : [], ({ upgradeAllowed, cutoff, languages }) => ({
      upgradeAllowed,
      cutoff: cutoff.name,
      languages: languages.filter(({ allowed }) => allowed).map(({ language }) => language.name),
    })),
    sizes: Object.fromEntries(
      arr.definitions.map(({ quality, title, minSize, preferredSize, maxSize }) => [
        quality.name,
        { title, minSize, preferredSize, maxSize },
      ]),
    ),
    ...arr.settings,
    releaseProfiles: arr.releaseProfiles
      .map((profile) => showReleaseProfile(arr, profile))
      .sort((a, b) => jsonWithoutNulls(a).localeCompare(jsonWithoutNulls(b))),
  };
  return JSON.parse(jsonWithoutNulls(summary));
}
