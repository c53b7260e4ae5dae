import type { Routes } from "../../server.ts";
import type { ReleaseProfileFields, SonarrApi } from "../rows.ts";
import type { ArrState } from "../state.ts";
import { crudRoutes, isBlank, type Validation, validate } from "./rest.ts";

/** A list, or text with commas. */
type Terms = string[] | string | null | undefined;
type SentProfile = Omit<SonarrApi["ReleaseProfileResource"], "required" | "ignored"> & {
  required?: Terms;
  ignored?: Terms;
  preferred?: { key?: string; value?: number }[];
  includePreferredWhenRenaming?: boolean;
};

const termsOf = (sent: Terms): string[] => (typeof sent === "string" ? sent.split(",").filter(Boolean) : (sent ?? []));

function termRules(arr: ArrState, { required, ignored, preferred = [] }: ReleaseProfileFields): Validation[] {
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
function accept(arr: ArrState, body: SentProfile): ReleaseProfileFields {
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

export const releaseProfileRoutes = (arr: ArrState): Routes =>
  crudRoutes(arr, "releaseprofile", "releaseProfiles", {
    rows: arr.releaseProfiles,
    accept: (body: SentProfile) => accept(arr, body),
  });
