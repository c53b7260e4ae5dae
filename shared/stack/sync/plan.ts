import { type Change, diff } from "./diff.ts";
import type { Ledger } from "./ledger.ts";
import type { Desired } from "./model.ts";
import type { Problem } from "./problems.ts";
import { without } from "./removal.ts";
import { KIND_NAMES, type Named, type State, withId } from "./state.ts";
import { type Situation, SyncDraft } from "./wanted/draft.ts";
import { wantFormats } from "./wanted/formats.ts";
import { checkMinimum, wantProfiles } from "./wanted/profiles.ts";
import { wantReleaseProfiles } from "./wanted/release-profiles.ts";
import { wantSettings } from "./wanted/settings.ts";
import { wantSizes } from "./wanted/sizes.ts";
import { wantTag } from "./wanted/tags.ts";

export type SyncPlan = {
  wanted: State;
  changes: Change[];
  /** What is managed once the changes are made. */
  ledger: Ledger;
  notes: Problem[];
  /** With any of these, nothing may be written. */
  problems: Problem[];
};

/** Those that refer to others go first. */
const PRUNED_KINDS = ["releaseProfiles", "qualityProfiles", "customFormats", "tags"] as const;

function prune(draft: SyncDraft): void {
  for (const kind of PRUNED_KINDS) {
    const reach = draft.desired.prune[kind];
    const isInReach = (item: Named): boolean =>
      reach === "all" || draft.ownersOf(kind, item).includes(draft.situation.owner);
    for (const item of reach ? draft.state[kind].filter((each) => !draft.isKept(kind, each) && isInReach(each)) : []) {
      const rest = draft.isManagedElsewhere(kind, item)
        ? `Another file manages the ${KIND_NAMES[kind]} "${item.name}", so it is not deleted.`
        : without(draft.state, draft.catalog, kind, item);
      if (typeof rest === "string") draft.note(undefined, rest);
      else Object.assign(draft.state, rest);
    }
  }
}

export function planSync(desired: Desired, situation: Situation): SyncPlan {
  const draft = new SyncDraft(desired, situation);
  for (const label of desired.tags) wantTag(draft, label);
  wantFormats(draft);
  wantProfiles(draft);
  wantSizes(draft);
  wantReleaseProfiles(draft);
  wantSettings(draft, "naming");
  wantSettings(draft, "mediaManagement");
  prune(draft);

  const { state: wanted, notes, problems, entries } = draft;
  const changes = diff(situation.present, wanted, situation.catalog);
  for (const { kind, id } of problems.length === 0 ? changes : []) {
    const profile = kind === "qualityProfiles" && withId(wanted.qualityProfiles, id);
    if (profile) checkMinimum(draft, profile);
  }
  return { wanted, changes, ledger: [...situation.ledger, ...entries], notes, problems };
}
