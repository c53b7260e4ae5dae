import { foldText } from "../../base/text/checksum.ts";
import { type Kind, type Named, type State, withId } from "./state.ts";

/** How an item is known again later. The Arr stores no trash_id, and a rebuilt database gives old ids to other items. */
export type Trace = Named & { digest: string };

/** An item that a sync manages. `owner` is the file that names it. */
export type LedgerEntry = Trace & { kind: Kind; owner: string; trashId?: string };

export type Ledger = LedgerEntry[];

const PARKED = / \(playfit \d+\)$/;

/** Where names are unique, an item that holds the name that another is about to get has this for a moment. */
export const parkedName = ({ id, name }: Named): string => `${name.replace(PARKED, "")} (playfit ${id})`;

const OWN_CONTENT = ["conditions", "rungs", "required", "ignored"];

/** A sum, since the Arr may give a list back in another order. It also numbers the groups anew. */
function sumOf(value: unknown): number {
  if (value === undefined) return 0;
  if (value === null || typeof value !== "object") return foldText(String(value));
  let sum = 0;
  for (const [key, inner] of Object.entries(value)) if (key !== "groupId") sum += sumOf(inner);
  return sum;
}

/** Of what an item holds beside its name and its references. */
function digestOf(record: Named): string {
  const content = Object.entries(record).filter(([key]) => OWN_CONTENT.includes(key));
  return content.length === 0 ? "" : sumOf(Object.fromEntries(content)).toString(16);
}

export const traceOf = (record: Named): Trace => ({ id: record.id, name: record.name, digest: digestOf(record) });

/** The item with that id, if it has the name or the content that it had. One whose id was never learnt goes by name. */
export function findTraced<Item extends Named>(items: readonly Item[], trace: Trace): Item | undefined {
  const hasName = ({ name }: Named): boolean => name === trace.name || name.replace(PARKED, "") === trace.name;
  if (trace.id < 0) return items.find(hasName);
  const item = withId(items, trace.id);
  return item && (hasName(item) || (trace.digest !== "" && digestOf(item) === trace.digest)) ? item : undefined;
}

/** The entries whose items are in the state, as they are there. */
export function ledgerIn(state: State, ledger: Ledger): Ledger {
  const found = ledger.flatMap((entry) => {
    const item = findTraced<Named>(state[entry.kind], entry);
    return item ? [{ ...entry, ...traceOf(item) }] : [];
  });
  return [...new Map(found.map((entry) => [`${entry.kind} ${entry.id} ${entry.owner}`, entry])).values()];
}
