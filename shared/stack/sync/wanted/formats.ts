import { unknownName } from "../../../base/text/nearest.ts";
import { onceForEachText } from "../../../base/text/remember.ts";
import type { CustomFormat, FormatCondition, Scalar, Sourced } from "../model.ts";
import { regexProblem } from "../regex.ts";
import { type ConditionField, namesOf, newIdAmong, type StoredCondition, type StoredFormat } from "../state.ts";
import { choiceAmong, letters, type SyncDraft } from "./draft.ts";

const stemOf = onceForEachText((kind: string): string => letters(kind).replace(/specification$/, ""));
const inWords = onceForEachText((kind: string): string =>
  kind
    .replace(/Specification$/, "")
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase(),
);
const problemOf = onceForEachText(regexProblem);

function fieldValue(draft: SyncDraft, what: string, field: ConditionField, given: Sourced<Scalar>): Scalar | undefined {
  const { value, at } = given;
  // The Arr calls a resolution R1080p.
  if (field.choices) return (choiceAmong(field.choices, `r${value}`) ?? draft.choose(what, field.choices, given))?.id;
  if (field.type === "checkbox")
    return typeof value === "boolean" ? value : draft.refuse(at, `"${field.name}" is true or false.`);
  if (field.type === "number") {
    const isNumber = typeof value !== "boolean" && value !== "" && Number(value) >= 0;
    return isNumber ? Number(value) : draft.refuse(at, `"${field.name}" is a number from 0 up, not "${value}".`);
  }
  const problem = String(value).trim()
    ? problemOf(String(value))
    : "The pattern is empty. Write one, or remove the condition.";
  return problem ? draft.refuse(at, problem) : String(value);
}

function conditionOf(draft: SyncDraft, condition: FormatCondition): StoredCondition | undefined {
  const { name, negate, required, at } = condition;
  const kinds = [...draft.catalog.conditionKinds.keys()];
  const implementation = kinds.find((kind) => stemOf(kind) === stemOf(condition.implementation));
  const described = draft.catalog.conditionKinds.get(implementation ?? "");
  if (!implementation || !described)
    return draft.refuse(at, unknownName(`${draft.catalog.label} condition`, condition.implementation, kinds));
  if (!name.trim()) return draft.refuse(at, "The condition has no name. Give it one.");

  const what = inWords(implementation);
  const fields: Record<string, Scalar> = {};
  const earlier = draft.problems.length;
  for (const [key, given] of Object.entries(condition.fields)) {
    // A guide may switch off a field that this version does not have yet.
    if (!namesOf(described).includes(key) && given.value !== false)
      draft.refuse(given.at, unknownName(`field of a ${what} condition`, key, namesOf(described)));
  }
  for (const field of described) {
    const given = condition.fields[field.name];
    if (!given && field.name === "value" && draft.problems.length === earlier)
      draft.refuse(at, `The condition "${name}" needs a value.`);
    const value = given ? fieldValue(draft, what, field, given) : field.usual;
    if (value !== undefined) fields[field.name] = value;
  }
  const { min, max } = fields;
  const isEmptyRange = what === "size" ? Number(max) <= Number(min) : Number(max) < Number(min);
  if (isEmptyRange)
    draft.refuse(at, `The condition "${name}" runs from ${min} to ${max}, which nothing can match. Raise its max.`);
  return { name, implementation, negate, required, fields };
}

function formatOf(draft: SyncDraft, want: CustomFormat, old?: StoredFormat): StoredFormat {
  const named = new Set(namesOf(want.conditions));
  const others = want.keepsOtherConditions ? (old?.conditions ?? []).filter(({ name }) => !named.has(name)) : [];
  if (named.size + others.length === 0)
    draft.refuse(want.at, `The custom format "${want.name}" has no condition. Give it one.`);
  return {
    id: old?.id ?? newIdAmong(draft.state.customFormats),
    name: want.name,
    includeWhenRenaming: want.includeWhenRenaming ?? old?.includeWhenRenaming ?? false,
    conditions: [...want.conditions.flatMap((condition) => conditionOf(draft, condition) ?? []), ...others],
  };
}

export function wantFormats(draft: SyncDraft): void {
  const { customFormats, sparesExistingFormats } = draft.desired;
  const [first] = customFormats;
  if (first && draft.catalog.conditionKinds.size === 0) {
    draft.refuse(
      first.at,
      `${draft.catalog.label} is version ${draft.catalog.major}, which has no custom formats. Update it to version 4, or use release profiles.`,
    );
    return;
  }
  for (const [want, old] of draft.pair("customFormats", customFormats)) {
    if (old && sparesExistingFormats && draft.ownersOf("customFormats", old).length === 0) {
      draft.note(
        want.at,
        `The custom format "${old.name}" was there before, and the file does not let it be replaced. It is only scored.`,
      );
      draft.keep("customFormats", old);
    } else draft.manage("customFormats", formatOf(draft, want, old), want.trashId);
  }
}
