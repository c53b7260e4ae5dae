import { unknownName } from "../../../base/text/nearest.ts";
import { onceForEachText } from "../../../base/text/remember.ts";
import { type Ledger, type LedgerEntry, traceOf } from "../ledger.ts";
import type { Desired, Sourced } from "../model.ts";
import type { Origin, Problem } from "../problems.ts";
import {
  type Catalog,
  KIND_NAMES,
  type Kind,
  type Named,
  namesOf,
  type State,
  type Stored,
  withId,
  withName,
  withRecord,
} from "../state.ts";

export type Situation = {
  catalog: Catalog;
  present: State;
  /** Brought up to date with the present state. */
  ledger: Ledger;
  owner: string;
  /** The other files that are still synced to this instance. */
  otherOwners: readonly string[];
};

type Want = { name: string; at: Origin; trashId?: string };

/** `portuguese-brazil` and `Portuguese (Brazil)` are one name. */
export const letters = onceForEachText((name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ""));

/** The wanted state while it is worked out, with all that was found wrong on the way. */
export class SyncDraft {
  readonly catalog: Catalog;
  readonly state: State;
  readonly problems: Problem[] = [];
  readonly notes: Problem[] = [];
  /** What the file manages. */
  readonly entries: LedgerEntry[] = [];
  /** What the file names, managed or not. */
  private readonly kept = new Set<string>();

  constructor(
    readonly desired: Desired,
    readonly situation: Situation,
  ) {
    this.catalog = situation.catalog;
    this.state = { ...situation.present };
  }

  refuse(at: Origin | undefined, message: string): undefined {
    this.problems.push({ at, message });
  }

  note(at: Origin | undefined, message: string): undefined {
    this.notes.push({ at, message });
  }

  put<Of extends Kind>(kind: Of, record: Stored[Of]): void {
    Object.assign(this.state, { [kind]: withRecord<Stored[Of]>(this.state[kind], record) });
    this.keep(kind, record);
  }

  manage<Of extends Kind>(kind: Of, record: Stored[Of], trashId?: string): void {
    this.put(kind, record);
    this.entries.push({ ...traceOf(record), kind, owner: this.situation.owner, trashId });
  }

  keep(kind: Kind, { id }: Named): void {
    this.kept.add(`${kind} ${id}`);
  }

  isKept(kind: Kind, { id }: Named): boolean {
    return this.kept.has(`${kind} ${id}`);
  }

  ownersOf(kind: Kind, { id }: Named): string[] {
    return this.situation.ledger.filter((entry) => entry.kind === kind && entry.id === id).map(({ owner }) => owner);
  }

  isManagedElsewhere(kind: Kind, record: Named): boolean {
    return this.ownersOf(kind, record).some((owner) => this.situation.otherOwners.includes(owner));
  }

  /** One of the instance's choices, by its id or by its name in any spelling. */
  choose(
    what: string,
    choices: readonly Named[],
    { value, at }: Sourced<string | number | boolean>,
  ): Named | undefined {
    const found = choiceAmong(choices, value);
    if (found) return found;
    if (typeof value !== "number" && choices.length > 0)
      return this.refuse(at, unknownName(what, String(value), namesOf(choices)));
    const [near] = choices.toSorted((a, b) => Math.abs(a.id - Number(value)) - Math.abs(b.id - Number(value)));
    const advice = near ? `The nearest is ${near.id} (${near.name}).` : "Add one there first.";
    return this.refuse(at, `${this.catalog.label} has no ${what} ${JSON.stringify(value)}. ${advice}`);
  }

  /** Pairs each wanted item with the instance's: by its trash_id, unless an item that no other follows has its name. */
  pair<Of extends Kind, Item extends Want>(kind: Of, wants: readonly Item[]): Map<Item, Stored[Of] | undefined> {
    const present: Stored[Of][] = this.situation.present[kind];
    const pairs = new Map<Item, Stored[Of] | undefined>();
    const taken = new Set<Stored[Of] | undefined>();
    const names = new Set<string>();
    const take = (want: Item, record?: Stored[Of]): void => {
      taken.delete(pairs.get(want));
      pairs.set(want, record);
      taken.add(record);
    };
    const entries = this.situation.ledger.filter((entry) => entry.kind === kind);
    for (const want of wants) {
      const followed = entries
        .filter(({ trashId }) => trashId && trashId === want.trashId)
        .flatMap(({ id }) => withId(present, id) ?? [])
        .filter(
          (record) => !taken.has(record) && (record.name === want.name || !this.isManagedElsewhere(kind, record)),
        );
      // One guide profile may be used under several names.
      const isSiblings = (record: Named): boolean =>
        wants.some((other) => other.trashId === want.trashId && other.name === record.name);
      if (names.has(want.name))
        this.refuse(want.at, `There are two ${KIND_NAMES[kind]}s named "${want.name}". Rename or remove one.`);
      else
        take(want, followed.find(({ name }) => name === want.name) ?? followed.find((record) => !isSiblings(record)));
      names.add(want.name);
    }
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (const [want, record] of pairs) {
        const holder =
          record?.name !== want.name && present.find((each) => each.name === want.name && !taken.has(each));
        if (holder) take(want, holder);
        if (holder) isSettled = false;
      }
    }
    const free = (): Stored[Of][] => present.filter((each) => !taken.has(each));
    for (const [want, record] of pairs) if (!record) take(want, withName(free(), want.name));
    return pairs;
  }
}

export function choiceAmong(choices: readonly Named[], value: string | number | boolean): Named | undefined {
  const text = String(value);
  const byId = /^-?\d+$/.test(text) ? withId(choices, Number(text)) : undefined;
  const byName =
    typeof value === "number"
      ? undefined
      : (withName(choices, text) ?? choices.find(({ name }) => letters(name) === letters(text)));
  return byName ?? byId;
}
