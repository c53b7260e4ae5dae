import { byId, notFound } from "../api.ts";
import { conditionKinds } from "./condition-kinds.ts";
import { crash, crudRoutes, isBlank, notEmpty, validate } from "./rest.ts";

export const valuesOf = ({ fields }) => Object.fromEntries(fields.map(({ name, value }) => [name, value]));

/** Fields that the kind lacks are dropped, and those not sent get their defaults. */
function readCondition(kinds, { name, implementation, negate = false, required = false, fields }) {
  const kind = kinds.get(implementation);
  if (!kind) throw crash(`${implementation} is not a valid specification implementation`);
  if (!fields) throw crash("Object reference not set to an instance of an object.");
  const sent = (name) => fields.find((field) => field.name === name)?.value;
  const known = kind.fields.map(({ name, read }) => ({ name, value: read(sent(name)) }));
  return { name, implementation, negate, required, fields: known };
}

function showCondition(arr, kinds, condition) {
  const { title, fields } = kinds.get(condition.implementation);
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

function accept(arr, kinds, { id, name, includeCustomFormatWhenRenaming, specifications }) {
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
  for (const condition of conditions) validate(kinds.get(condition.implementation).rules(valuesOf(condition)));
  return {
    name,
    includeCustomFormatWhenRenaming: includeCustomFormatWhenRenaming ?? false,
    specifications: conditions,
  };
}

function dropFromProfiles(arr, id) {
  for (const profile of arr.qualityProfiles) {
    profile.formatItems = profile.formatItems.filter(({ format }) => format !== id);
    if (profile.formatItems.length > 0) continue;
    Object.assign(profile, { minFormatScore: 0, cutoffFormatScore: 0, minUpgradeFormatScore: 1 });
  }
}

export function formatRoutes(arr) {
  const kinds = conditionKinds(arr);
  const show = (condition) => showCondition(arr, kinds, condition);
  // Every condition in use comes back as a preset, so this reply is as large as the list of formats.
  const presetsOf = (implementation) =>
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
      accept: (body) => accept(arr, kinds, body),
      show: (format) => ({ ...format, specifications: format.specifications.map(show) }),
      added({ id }) {
        for (const profile of arr.qualityProfiles) profile.formatItems.unshift({ format: id, score: 0 });
      },
      deleting: (id) => dropFromProfiles(arr, byId(arr.customFormats, id).id),
    }),
  };
  return arr.isV3 ? Object.fromEntries(Object.keys(routes).map((key) => [key, notFound])) : routes;
}
