import { canBeNamed, desiredFrom } from "../../../shared/stack/sync/export.ts";
import { ledgerIn } from "../../../shared/stack/sync/ledger.ts";
import type { Desired } from "../../../shared/stack/sync/model.ts";
import { problemText } from "../../../shared/stack/sync/problems.ts";
import type { Catalog } from "../../../shared/stack/sync/state.ts";
import { desiredFor } from "../../../shared/stack/sync/suggest/desired.ts";
import type { Suggestion } from "../../../shared/stack/sync/suggest/suggestions.ts";
import { writeOwnFormat } from "../../../shared/stack/sync/write.ts";
import { plainUrl, type SyncDestination } from "./destination.ts";
import { readInstance, requesterOf } from "./read.ts";
import { SyncStore } from "./store.ts";
import { settingOf } from "./suggest.ts";

export type Exported = { text: string; notes: string[] };

const textOf = (desired: Desired, { name, url }: SyncDestination, { app }: Catalog, comment: string): string =>
  writeOwnFormat(desired, { app, name, url: plainUrl(url), comment });

export async function exportInstance(destination: SyncDestination): Promise<Exported> {
  const { state, catalog } = await readInstance(requesterOf(destination), destination);
  const notes = state.releaseProfiles
    .filter((profile, at, all) => !canBeNamed(profile, at, all))
    .map(
      ({ id }) => `Release profile ${id} is left out, since it has no name of its own. Name it in ${catalog.label}.`,
    );
  const text = textOf(desiredFrom(state, catalog), destination, catalog, `The settings of ${catalog.label}.`);
  return { text, notes };
}

export async function exportSuggestions(
  suggestions: readonly Suggestion[],
  destination: SyncDestination,
  profiles?: string[],
): Promise<Exported> {
  const { state, catalog } = await readInstance(requesterOf(destination), destination);
  const ledger = ledgerIn(state, await SyncStore.of(destination.url).ledger());
  const { desired, notes } = desiredFor(suggestions, { ...(await settingOf(state, catalog, ledger)), profiles });
  const comment = [
    "Against releases that would need converting:",
    ...suggestions.map(({ name, reason }) => `${name}: ${reason}`),
  ];
  return { text: textOf(desired, destination, catalog, comment.join("\n")), notes: notes.map(problemText) };
}
