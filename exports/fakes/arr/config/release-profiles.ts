import { crudRoutes, isBlank, validate } from "./rest.ts";

const termsOf = (sent) => (typeof sent === "string" ? sent.split(",").filter(Boolean) : (sent ?? []));

function termRules(arr, { required, ignored, preferred }) {
  const isEmpty = required.length + ignored.length === 0;
  if (arr.isV3) {
    return [
      [isEmpty && preferred.length === 0, "", "'Must contain', 'Must not contain' or 'Preferred' is required"],
      [preferred.some(({ key }) => isBlank(key)), "Preferred", "Term cannot be empty or consist of only spaces"],
    ];
  }
  const blank = "should not contain whitespaces or an empty string";
  return [
    [isEmpty, "Required", "'Must contain' or 'Must not contain' is required"],
    [required.some(isBlank), "Required", `'Must contain' ${blank}`],
    [ignored.some(isBlank), "Ignored", `'Must not contain' ${blank}`],
  ];
}

/** Nothing checks that a name is given or unique, that a tag exists, or that a pattern compiles. */
function accept(arr, body) {
  const { name, enabled = false, indexerId = 0, includePreferredWhenRenaming = false } = body;
  const profile = {
    name,
    enabled,
    required: termsOf(body.required),
    ignored: termsOf(body.ignored),
    ...(arr.isV3 && {
      preferred: (body.preferred ?? []).map(({ key, value = 0 }) => ({ key, value })),
      includePreferredWhenRenaming,
    }),
    indexerId,
    tags: [...new Set(body.tags)],
  };
  const hasIndexer = indexerId === 0 || arr.indexers.some(({ id }) => id === indexerId);
  validate([...termRules(arr, profile), [enabled && !hasIndexer, "IndexerId", "Indexer does not exist"]]);
  return profile;
}

export const releaseProfileRoutes = (arr) =>
  crudRoutes(arr, "releaseprofile", "releaseProfiles", { accept: (body) => accept(arr, body) });
