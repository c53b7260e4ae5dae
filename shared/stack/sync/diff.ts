import { type FieldValue, factsOf, type Glossary } from "./facts.ts";
import type { Scalar } from "./model.ts";
import { type Catalog, type Kind, type State, type Stored, SYNCED_KINDS, withId } from "./state.ts";

/** Null is no value. */
export type FieldChange = { field: string; from: Scalar | null; to: Scalar | null };

export type Change<Of extends Kind = Kind> = {
  kind: Of;
  action: "create" | "update" | "delete";
  id: number;
  name: string;
  before?: Stored[Of];
  after?: Stored[Of];
  fields: FieldChange[];
};

/** A field may occur several times, as a release profile's terms do. */
function fieldChanges(before: FieldValue[], after: FieldValue[]): FieldChange[] {
  const gone = [...before];
  const take = (matches: (fact: FieldValue) => boolean): FieldValue | undefined => {
    const at = gone.findIndex(matches);
    return at < 0 ? undefined : gone.splice(at, 1)[0];
  };
  const added = after.filter(([field, value]) => !take((old) => old[0] === field && old[1] === value));
  return [
    ...added.map(([field, to = null]) => ({ field, from: take((old) => old[0] === field)?.[1] ?? null, to })),
    ...gone.map(([field, from = null]) => ({ field, from, to: null })),
  ];
}

function changesOf<Of extends Kind>(kind: Of, present: State, wanted: State, glossary: Glossary): Change<Of>[] {
  const [old, next]: [Stored[Of][], Stored[Of][]] = [present[kind], wanted[kind]];
  const facts = (record?: Stored[Of]): FieldValue[] => (record ? factsOf(kind, record, glossary) : []);
  const written = next.flatMap((after): Change<Of>[] => {
    const { id, name } = after;
    const before = withId(old, id);
    if (before === after) return [];
    const renamed = before && before.name !== name ? [{ field: "name", from: before.name, to: name }] : [];
    const fields = [...renamed, ...fieldChanges(facts(before), facts(after))];
    return before && fields.length === 0
      ? []
      : [{ kind, action: before ? "update" : "create", id, name, before, after, fields }];
  });
  const deleted = old
    .filter(({ id }) => !withId(next, id))
    .map((before): Change<Of> => ({ kind, action: "delete", id: before.id, name: before.name, before, fields: [] }));
  return [...written, ...deleted];
}

/** In the order in which they can be carried out: deletions come last, once nothing refers to their items. */
export function diff(present: State, wanted: State, catalog: Catalog): Change[] {
  const namesIn = (kind: "tags" | "customFormats"): Map<number, string> =>
    new Map([...present[kind], ...wanted[kind]].map(({ id, name }) => [id, name]));
  const names = { tags: namesIn("tags"), customFormats: namesIn("customFormats") };
  const glossary: Glossary = { catalog, nameOf: (kind, id) => names[kind].get(id) ?? String(id) };
  const byKind = SYNCED_KINDS.map((kind): Change[] => changesOf(kind, present, wanted, glossary));
  const lastFirst = byKind.toReversed().flat();
  return [...byKind.flat().filter(({ after }) => after), ...lastFirst.filter(({ after }) => !after)];
}
