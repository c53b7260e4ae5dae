import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { readRulesFile } from "../../shared/stack/rules/read.ts";

export const DAY = 86_400_000;

/** From "radarr.year less_than 2010". */
function yamlOf(condition) {
  if (typeof condition !== "string")
    return `{ operator: ${condition.operator}, children: [${condition.children.map(yamlOf)}] }`;
  const [field, operator, ...value] = condition.split(" ");
  return `{ field: ${field}, operator: ${operator}${value.length > 0 ? `, value: ${value.join(" ")}` : ""} }`;
}

export const any = (...children) => ({ operator: "OR", children });

const ruleFor =
  (target) =>
  (action, ...children) =>
    `  - { name: ${action} rule, target: ${target}, action: ${action}, conditions: ${yamlOf({ operator: "AND", children })} }\n`;

/** Each is one line of a file. */
export const [films, seasons] = [ruleFor("radarr"), ruleFor("sonarr")];

export const fileOf = (rules, more = "") => `rules:\n${[rules].flat().join("")}${more}`;

export const read = (text, variables = {}) =>
  readRulesFile(text, "rules.yml", {
    variable: (name) => variables[name],
    checkDevice: (name) => resolveTarget([name]),
  });
