import { unknownName } from "../../../base/text/nearest.ts";
import type { QualityProfile, Sourced } from "../model.ts";
import { namesOf, type QualityRank, type StoredProfile, withId, withName } from "../state.ts";
import { choiceAmong, type SyncDraft } from "./draft.ts";

type Ranking = Pick<StoredProfile, "rungs" | "cutoff">;

/** The Arr has no group of one. */
const rankOf = (rank: QualityRank): QualityRank =>
  rank.qualities.length > 1
    ? rank
    : { name: rank.qualities[0] ?? "", allowed: rank.allowed, qualities: rank.qualities };

function listedRanks(draft: SyncDraft, want: QualityProfile, old: QualityRank[]): QualityRank[] {
  const { qualities, label } = draft.catalog;
  const seen = new Set<string>();
  const qualityOf = (given: Sourced<string | number>): string[] => {
    if (want.fromGuide && !choiceAmong(qualities, given.value)) {
      draft.note(given.at, `${label} has no quality "${given.value}", so "${want.name}" goes without it.`);
      return [];
    }
    const name = draft.choose("quality", qualities, given)?.name;
    if (name && seen.has(name)) draft.refuse(given.at, `"${want.name}" lists ${name} twice. Remove one.`);
    if (name) seen.add(name);
    return name ? [name] : [];
  };
  const groups = old.filter(({ groupId }) => groupId !== undefined);
  const unclaimed = new Set(groups);
  const rungs = (want.qualities ?? []).map((item): QualityRank => {
    const name = String(item.value);
    const group = withName(groups, name);
    const isGroupsName = !item.members && group && !choiceAmong(qualities, item.value);
    const members = isGroupsName ? group.qualities.map((value) => ({ value, at: item.at })) : (item.members ?? [item]);
    const groupId = group && unclaimed.delete(group) ? group.groupId : undefined;
    return { name, allowed: item.allowed, qualities: members.flatMap(qualityOf), groupId };
  });
  return rungs.filter((rank) => rank.qualities.length > 0);
}

function cutoffRank(
  draft: SyncDraft,
  { value, at }: Sourced<string | number>,
  rungs: QualityRank[],
): QualityRank | undefined {
  const quality =
    typeof value === "number" ? withId(draft.catalog.qualities, value) : choiceAmong(draft.catalog.qualities, value);
  const allowed = rungs.filter((rank) => rank.allowed);
  const byName =
    withName(allowed, String(value)) ??
    withName(rungs, String(value)) ??
    rungs.find(({ groupId }) => groupId === value);
  const found = byName ?? rungs.find(({ qualities }) => quality && qualities.includes(quality.name));
  if (!found)
    return draft.refuse(at, unknownName("cutoff", String(value), namesOf(allowed.length > 0 ? allowed : rungs)));
  if (!byName && found.qualities.length > 1)
    draft.note(at, `The cutoff ${quality?.name} is in the group "${found.name}", so the group is the cutoff.`);
  return found;
}

/** Qualities that the file does not list keep their order and their groups, and are switched off. */
export function rankingOf(draft: SyncDraft, want: QualityProfile, old: Ranking, isNew: boolean): Ranking {
  let { rungs } = old;
  if (want.qualities) {
    const listed = listedRanks(draft, want, rungs);
    const taken = new Set(listed.flatMap(({ qualities }) => qualities));
    const groupIds = new Set(listed.map(({ groupId }) => groupId));
    const missing = namesOf(draft.catalog.qualities).filter(
      (name) => !rungs.some(({ qualities }) => qualities.includes(name)),
    );
    const rest = [...rungs, ...missing.map((name): QualityRank => ({ name, allowed: false, qualities: [name] }))]
      .map(({ name, qualities, groupId }) => ({
        name,
        allowed: false,
        qualities: qualities.filter((each) => !taken.has(each)),
        groupId: groupIds.has(groupId) ? undefined : groupId,
      }))
      .filter(({ qualities }) => qualities.length > 0)
      .map(rankOf);
    rungs = want.unlistedFirst ? [...rest, ...listed] : [...listed, ...rest];
  }
  const given = want.cutoff && cutoffRank(draft, want.cutoff, rungs);
  if (given && isNew && !want.qualities) {
    draft.note(want.at, `"${want.name}" lists no qualities, so it is created with only its cutoff allowed.`);
    return { rungs: rungs.map((rank) => ({ ...rank, allowed: rank === given })), cutoff: given.qualities[0] ?? "" };
  }
  const allowed = rungs.filter((rank) => rank.allowed);
  const isReported = want.cutoff !== undefined && !given;
  if (allowed.length === 0 && !isReported) {
    const why = want.qualities
      ? "allows no quality. Allow one"
      : `is not in ${draft.catalog.label}. List its qualities to create it, or correct its name`;
    draft.refuse(want.at, `The quality profile "${want.name}" ${why}.`);
  } else if (given && !given.allowed) {
    draft.refuse(
      want.cutoff?.at,
      `The cutoff ${given.name} is not allowed in "${want.name}". Allow it, or choose one of: ${namesOf(allowed).join(", ")}.`,
    );
  }
  const kept = isNew ? undefined : allowed.find(({ qualities }) => qualities.includes(old.cutoff));
  return { rungs: rungs.map(rankOf), cutoff: (given ?? kept ?? allowed[0])?.qualities[0] ?? "" };
}
