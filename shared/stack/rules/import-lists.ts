import { DAY_MS } from "../../base/text/units.ts";
import type { ItemFacts } from "./model.ts";

/** What earlier runs saw. Films are known by their TMDB id. */
export type ListHistory = {
  /** The films of the library on each list. */
  members: Record<string, number[]>;
  /** When a film was first seen on no list. */
  left: Record<number, number>;
  /** Since when a collapsed list has had this size. */
  collapsed: Record<string, { size: number; since: number }>;
};

type ImportList = { id: string; name: string; members: number[] };

export const NO_HISTORY: ListHistory = { members: {}, left: {}, collapsed: {} };

const DAYS_TO_SETTLE = 3;

/**
 * A list whose source is down looks as if its films had left it, so one that collapses keeps them. `lists` has the
 * enabled ones.
 */
export function followLists(
  before: ListHistory,
  lists: readonly ImportList[],
  library: ReadonlySet<number>,
  { now, collapseShare }: { now: number; collapseShare?: number },
): { history: ListHistory; notes: string[] } {
  const history: ListHistory = { members: {}, left: { ...before.left }, collapsed: {} };
  const notes: string[] = [];
  for (const { id, name, members } of lists) {
    const [trusted = [], present = []] = [before.members[id], members].map((ids) =>
      ids?.filter((each) => library.has(each)),
    );
    history.members[id] = present;
    if (collapseShare === undefined || trusted.length === 0) continue;
    const size = present.length;
    if (size > 0 && size >= trusted.length * (1 - collapseShare)) continue;
    const since = before.collapsed[id]?.size === size ? before.collapsed[id].since : now;
    if (size > 0 && now - since >= DAYS_TO_SETTLE * DAY_MS) continue;
    history.collapsed[id] = { size, since };
    history.members[id] = [...new Set([...trusted, ...present])];
    const until =
      size > 0 ? `it has kept that size for ${DAYS_TO_SETTLE} days` : "it fills again, or is disabled in Radarr";
    notes.push(
      `The import list "${name}" fell from ${trusted.length} to ${size} of your films. They count as on it until ${until}.`,
    );
  }
  for (const film of Object.values(before.members).flat()) history.left[film] = now;
  for (const film of Object.values(history.members).flat()) delete history.left[film];
  for (const film of Object.keys(history.left).map(Number)) if (!library.has(film)) delete history.left[film];
  return { history, notes };
}

export function listFacts({ members, left }: ListHistory, now: number): (film: number) => ItemFacts {
  const lists = Object.entries(members).map(([id, films]) => ({ id, films: new Set(films) }));
  return (film) => {
    const ids = lists.filter(({ films }) => films.has(film)).map(({ id }) => id);
    const leftAt = left[film] ?? null;
    return {
      "radarr.on_import_list": ids.length > 0,
      "radarr.import_list_ids": ids,
      "state.days_off_import_list": leftAt === null ? null : Math.floor((now - leftAt) / DAY_MS),
      "state.import_list_removed_at": leftAt,
      "state.ever_on_import_list": ids.length > 0 || leftAt !== null,
    };
  };
}
