import type { Routes } from "../../server.ts";
import { byId, notFound } from "../api.ts";
import type { ConditionRow, Fields, FormatRow, SonarrApi } from "../rows.ts";
import type { ArrState } from "../state.ts";
import { type ConditionKind, type ConditionKinds, conditionKinds } from "./condition-kinds.ts";
import { crash, crudRoutes, isBlank, notEmpty, validate } from "./rest.ts";

type SentFormat = SonarrApi["CustomFormatResource"];

export const valuesOf = ({ fields }: ConditionRow): Fields =>
  Object.fromEntries(fields.map(({ name, value }) => [name, value]));

function kindOf(kinds: ConditionKinds, implementation: string): ConditionKind & { title: string } {
  const kind = kinds.get(implementation);
  if (!kind) throw crash(`${implementation} is not a valid specification implementation`);
  return kind;
}

/** Fields that the kind lacks are dropped, and those not sent get their defaults. */
function readCondition(kinds: ConditionKinds, condition: SonarrApi["CustomFormatSpecificationSchema"]): ConditionRow {
  const { name, negate = false, required = false, fields } = condition;
  const implementation = String(condition.implementation);
  const kind = kindOf(kinds, implementation);
  if (!fields) throw crash("Object reference not set to an instance of an object.");
  const sent = (name: string) => fields.find((field) => field.name === name)?.value;
  const known = kind.fields.map(({ name, read }) => ({ name, value: read(sent(name)) }));
  return { name, implementation, negate, required, fields: known };
}

function showCondition(
  arr: ArrState,
  kinds: ConditionKinds,
  condition: ConditionRow,
): SonarrApi["CustomFormatSpecificationSchema"] {
  const { title, fields } = kindOf(kinds, condition.implementation);
  const values = valuesOf(condition);
  return {
    ...condition,
    implementationName: title,
    infoLink: `https://wiki.servarr.com/${arr.app}/settings#custom-formats-2`,
    fields: fields.map(({ read: _, ...field }, order) => ({
      order,
      advanced: false,
      privacy: "normal",
      isFloat: false,
      ...field,
      value: values[field.name],
    })),
  };
}

function accept(arr: ArrState, kinds: ConditionKinds, body: SentFormat): Omit<FormatRow, "id"> {
  const { id, name, includeCustomFormatWhenRenaming, specifications } = body;
  if (!specifications) throw crash("Value cannot be null. (Parameter 'source')");
  validate([
    notEmpty("Name", name),
    [arr.customFormats.some((other) => other.name === name && other.id !== id), "Name", "Must be unique."],
    notEmpty("Specifications", specifications),
    [specifications.length === 0, "", "Must contain at least one Condition"],
    [
      specifications.some(({ name }) => isBlank(name)),
      "",
      "Condition name(s) cannot be empty or consist of only spaces",
    ],
  ]);
  const conditions = specifications.map((sent) => readCondition(kinds, sent));
  for (const condition of conditions) validate(kindOf(kinds, condition.implementation).rules(valuesOf(condition)));
  return {
    name,
    includeCustomFormatWhenRenaming: includeCustomFormatWhenRenaming ?? false,
    specifications: conditions,
  };
}

function dropFromProfiles(arr: ArrState, id: number): void {
  for (const profile of arr.qualityProfiles) {
    profile.formatItems = profile.formatItems.filter(({ format }) => format !== id);
    if (profile.formatItems.length > 0) continue;
    Object.assign(profile, { minFormatScore: 0, cutoffFormatScore: 0, minUpgradeFormatScore: 1 });
  }
}

export function formatRoutes(arr: ArrState): Routes {
  const kinds = conditionKinds(arr);
  const show = (condition: ConditionRow) => showCondition(arr, kinds, condition);
  // Every condition in use comes back as a preset, so this reply is as large as the list of formats.
  const presetsOf = (implementation: string) =>
    arr.customFormats.flatMap((format) =>
      format.specifications
        .filter((condition) => condition.implementation === implementation)
        .map((condition) => show({ ...condition, name: `${format.name}: ${condition.name}` })),
    );
  const routes = {
    "GET /customformat/schema": () =>
      [...kinds.keys()].map((implementation) => ({
        ...show(readCondition(kinds, { implementation, fields: [] })),
        presets: presetsOf(implementation),
      })),
    ...crudRoutes(arr, "customformat", "customFormats", {
      rows: arr.customFormats,
      accept: (body: SentFormat) => accept(arr, kinds, body),
      show: (format) => ({ ...format, specifications: format.specifications.map(show) }),
      added({ id }) {
        for (const profile of arr.qualityProfiles) profile.formatItems.unshift({ format: id, score: 0 });
      },
      deleting: (id) => dropFromProfiles(arr, byId(arr.customFormats, id).id),
    }),
  };
  return arr.isV3 ? Object.fromEntries(Object.keys(routes).map((key) => [key, notFound])) : routes;
}
