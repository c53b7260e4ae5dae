import type { Ledger } from "../../../shared/stack/sync/ledger.ts";
import { planSync } from "../../../shared/stack/sync/plan.ts";
import type { SyncReport } from "../../../shared/stack/sync/schemas.ts";
import type { Catalog, State } from "../../../shared/stack/sync/state.ts";
import { desiredFor, type Setting } from "../../../shared/stack/sync/suggest/desired.ts";
import type { Suggestion } from "../../../shared/stack/sync/suggest/suggestions.ts";
import { ownersBeside } from "./apply.ts";
import type { SyncDestination } from "./destination.ts";
import type { SyncTask } from "./prepare.ts";
import { type RunOptions, runTasks } from "./run.ts";

/** It stands where a file's path would. */
const OWNER = "suggestions";

export async function settingOf(
  present: State,
  catalog: Catalog,
  ledger: Ledger,
): Promise<Setting & { otherOwners: string[] }> {
  const otherOwners = await ownersBeside(OWNER, ledger);
  const managed = ledger.filter(({ kind, owner }) => kind === "qualityProfiles" && otherOwners.includes(owner));
  return { present, catalog, otherOwners, managed: managed.map(({ id }) => id) };
}

export function applySuggestions(
  suggestions: readonly Suggestion[],
  destinations: readonly SyncDestination[],
  options: RunOptions & Pick<Setting, "profiles">,
): Promise<SyncReport> {
  const plan: SyncTask["plan"] = async (present, catalog, ledger) => {
    const setting = await settingOf(present, catalog, ledger);
    const { desired, notes } = desiredFor(suggestions, { ...setting, profiles: options.profiles });
    const planned = planSync(desired, { ...setting, ledger, owner: OWNER });
    return { ...planned, notes: [...notes, ...planned.notes] };
  };
  const tasks = destinations.map((destination) => ({ destination, source: OWNER, plan }));
  return runTasks(tasks, [], options);
}
