import { childOf } from "../sync/documents/tree.ts";
import type { Value } from "../sync/documents/value.ts";
import { FIELDS, type FieldName, fieldsOf, isField } from "./fields.ts";
import type { RuleCondition, RuleTarget, Test } from "./model.ts";
import { OPERATORS, operatorsFor } from "./operators.ts";

/** What it gives is whole only if no problem was recorded. */
export function readCondition(value: Value, target: RuleTarget): RuleCondition | undefined {
  const operator = childOf(value.tree, "operator");
  const isGroup = childOf(value.tree, "children") || (operator?.kind === "leaf" && /^(and|or)$/i.test(operator.text));
  if (value.tree?.kind === "list") {
    return value.problem('Conditions need a group: write "operator: AND", and put the list under "children:".');
  }
  if (!isGroup) return readTest(value, target);

  const group = value.fields(["operator", "children"]);
  const children = group.children.required().list();
  // An AND of nothing would hold for the whole library.
  if (group.children.tree?.kind === "list" && children.length === 0) {
    group.children.problem('"children" is empty. Add a condition, or remove the group.');
  }
  return {
    operator: group.operator.required().oneOf(["AND", "OR"]) ?? "AND",
    children: children.flatMap((child) => readCondition(child, target) ?? []),
  };
}

function readField(value: Value, target: RuleTarget): FieldName | undefined {
  const name = value.required().text();
  if (!name) return undefined;
  if (!isField(name)) return value.unknown("field", fieldsOf(target));
  return (
    fieldsOf(target).find((field) => field === name) ??
    value.problem(`A rule for ${target} has no ${name}. Change the rule's target, or the field.`)
  );
}

function readTest(condition: Value, target: RuleTarget): Test | undefined {
  const { value, ...keys } = condition.fields(["field", "operator", "value"]);
  const field = readField(keys.field, target);
  const name = keys.operator.required().oneOf(Object.keys(OPERATORS));
  const operator = name && OPERATORS[name];
  if (!field || !operator) return undefined;
  const fitting = operatorsFor(field);
  if (!fitting.includes(name)) {
    return keys.operator.problem(
      `${name} does not work on ${field}, whose type is ${FIELDS[field]}. Use one of: ${fitting.join(", ")}.`,
    );
  }
  if ("holds" in operator && value.given) return value.problem(`${name} takes no value. Remove "value".`);
  const comparison = "holds" in operator ? operator : value.required().given && operator.with(value, field);
  if (!comparison) return undefined;
  const { holds, names = [] } = comparison;
  const typed = value.tree?.kind === "leaf" ? value.tree.text : names.join(", ");
  const text = `${field} ${name} ${value.given ? typed : ""}`.trim();
  return { field, text, names, holds, ofNull: operator.ofNull ?? "no", at: value.at };
}

export const testsIn = (condition: RuleCondition): Test[] =>
  "children" in condition ? condition.children.flatMap(testsIn) : [condition];
