import type { ReleaseProfile, Sourced } from "../model.ts";
import { regexProblem } from "../regex.ts";
import { isSonarr3, newIdAmong, type StoredReleaseProfile } from "../state.ts";
import type { SyncDraft } from "./draft.ts";
import { wantTag } from "./tags.ts";

function termOf(draft: SyncDraft, { value, at }: Sourced<string>): string {
  const [, pattern, flags = ""] = /^\/(.*)\/([a-z]*)$/s.exec(value) ?? [];
  if (!value.trim()) draft.refuse(at, "The term is empty. Remove it.");
  if (pattern === undefined) return value;
  const problem = /[^imsxn]/.test(flags)
    ? `"${value}" has an unknown flag. The flags are i, m, s, x and n.`
    : !flags.includes("x") && regexProblem(pattern);
  if (problem) draft.refuse(at, problem);
  return value;
}

function profileOf(draft: SyncDraft, want: ReleaseProfile, old?: StoredReleaseProfile): StoredReleaseProfile {
  const { catalog } = draft;
  const terms = (given?: Sourced<string>[]): string[] | undefined =>
    given && [...new Set(given.map((term) => termOf(draft, term)))];
  const { value: indexer, at = want.at } = want.indexer ?? {};
  const keptIndexer = want.indexer ? undefined : old?.indexerId;
  const profile: StoredReleaseProfile = {
    id: old?.id ?? newIdAmong(draft.state.releaseProfiles),
    name: want.name,
    enabled: want.enabled ?? old?.enabled ?? true,
    required: terms(want.required) ?? old?.required ?? [],
    ignored: terms(want.ignored) ?? old?.ignored ?? [],
    indexerId: (indexer ? draft.choose("indexer", catalog.indexers, { value: indexer, at })?.id : keptIndexer) ?? 0,
    tags: want.tags ? [...new Set(want.tags.map((label) => wantTag(draft, label)))] : (old?.tags ?? []),
  };
  const preferred = want.preferred?.map((term) => ({ key: termOf(draft, term), value: term.score }));
  if (isSonarr3(catalog)) {
    profile.preferred = preferred ?? old?.preferred ?? [];
    profile.includePreferredWhenRenaming =
      want.includePreferredWhenRenaming ?? old?.includePreferredWhenRenaming ?? false;
  }
  const isEmpty = profile.required.length + profile.ignored.length + (profile.preferred?.length ?? 0) === 0;
  const gone = `${catalog.label} has no preferred words, which only Sonarr 3 had`;
  if (isEmpty && preferred?.length)
    draft.refuse(want.at, `${gone}, and "${want.name}" holds nothing else. Use custom formats in its place.`);
  else if (isEmpty)
    draft.refuse(want.at, `The release profile "${want.name}" has no term. Give it a required or an ignored one.`);
  else if (preferred?.length && !profile.preferred)
    draft.note(want.at, `${gone}, so those of "${want.name}" are left out. Custom formats do their work.`);
  return profile;
}

export function wantReleaseProfiles(draft: SyncDraft): void {
  for (const [want, old] of draft.pair("releaseProfiles", draft.desired.releaseProfiles)) {
    if (draft.catalog.hasReleaseProfiles) draft.manage("releaseProfiles", profileOf(draft, want, old), want.trashId);
    else
      draft.refuse(
        want.at,
        `This version of ${draft.catalog.label} has no release profiles. Update it, or remove "${want.name}".`,
      );
  }
}
