import { labelOf } from "../../../shared/plan/settings/services.ts";
import { followLists, type ListHistory, listFacts, NO_HISTORY } from "../../../shared/stack/rules/import-lists.ts";
import type { Item } from "../../../shared/stack/rules/model.ts";
import { readList } from "../../integrations/arr/read-lists.ts";
import type { RulesRun } from "./gather.ts";
import type { Arr } from "./services.ts";

/** A preview adds to the history too, which is playfit's own. */
export async function addListFacts(run: RulesRun, arr: Arr, items: readonly Item[]): Promise<void> {
  const { stack, file, limits, now, notes } = run;
  const known = await readList<{ id: number; name: string; enabled?: boolean }>(arr, "importlist", limits);
  const listed = await readList<{ tmdbId: number; lists?: number[] }>(arr, "importlist/movie", limits);
  const lists = known
    .filter(({ enabled }) => enabled !== false)
    .map(({ id, name }) => ({
      id: String(id),
      name,
      members: listed.filter((film) => film.lists?.includes(id)).map(({ tmdbId }) => tmdbId),
    }));

  const { host, pathname } = new URL(arr.url);
  const key = `import-lists:${host}${pathname}`;
  const before: ListHistory | null = JSON.parse(stack.db.meta(key) ?? "null");
  const library = new Set(items.flatMap(({ catalogueId }) => catalogueId ?? []));
  const followed = followLists(before ?? NO_HISTORY, lists, library, { now, collapseShare: file.safety.collapseShare });
  stack.db.setMeta(key, JSON.stringify(followed.history));
  notes.push(...followed.notes);
  if (!before) {
    notes.push(
      `The import lists of ${labelOf(arr)} are followed from now on. A film that left one earlier counts as never listed.`,
    );
  }
  const factsOf = listFacts(followed.history, now);
  for (const { facts, catalogueId = 0 } of items) Object.assign(facts, factsOf(catalogueId));
}
