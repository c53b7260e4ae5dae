import { limitsOf } from "../../agent/cli/devices-command.ts";
import { buildProgram } from "../../agent/cli/program.ts";
import { kebabCase, snakeCase } from "../../shared/base/text/case.ts";
import { FAMILIES } from "../../shared/plan/devices/catalog/catalog.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { agentShape } from "../../shared/plan/settings/agent.ts";
import { policyShape } from "../../shared/plan/settings/policy.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { FLAGGED_SETTINGS, ocrShape, runShape } from "../../shared/plan/settings/schema.ts";
import { trashShape } from "../../shared/plan/settings/trash.ts";

const code = (text) => `\`${text}\``;
const row = (cells) =>
  `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replace(/(?<!`[^`]*)</g, "\\<")).join(" | ")} |`;
const table = (titles, rows) => [titles, titles.map(() => "---"), ...rows].map(row).join("\n");
const page = (title, about, parts) =>
  `${[`# ${title}`, `${about} \`npm run docs\` writes this page.`, ...parts].join("\n\n")}\n`;

const SETTING_FLAGS = FLAGGED_SETTINGS.map(({ key }) => `--${kebabCase(key)}`);

function commandParts(command, path) {
  const name = `${path} ${command.name()}`;
  const shown = command.options.filter(({ hidden }) => !hidden);
  const settings = shown.filter(({ long, helpGroupHeading }) => helpGroupHeading && SETTING_FLAGS.includes(long));
  const own = shown.filter((option) => !settings.includes(option));
  const rows = own.map((option) => [code(option.flags), command.createHelp().optionDescription(option)]);
  const named =
    settings.length > 16
      ? "It also takes the [settings](settings.md) as flags."
      : `Settings: ${settings.map(({ long }) => code(long)).join(", ")}.`;
  return [
    `## ${code(`${name} ${command.usage().split("\n")[0].replace("[options]", "")}`.replace(/ +/g, " ").trim())}`,
    `${command.description().replace(/^./, (letter) => letter.toUpperCase())}.`,
    ...(rows.length > 0 ? [table(["Flag", "Meaning"], rows)] : []),
    ...(settings.length > 0 ? [named] : []),
    ...command.commands.flatMap((each) => commandParts(each, name)),
  ];
}

export const commands = () =>
  page(
    "Every command",
    "Each also takes `--json`. [Commands](../commands.md) has the exit codes and the JSON.",
    buildProgram().commands.flatMap((command) => commandParts(command, "playfit")),
  );

export function settings() {
  const defaults = settingsFrom({});
  const shown = (value) => (typeof value === "boolean" ? (value ? "on" : "off") : `${value ?? ""}` && code(value));
  const groups = {
    "What a file must become": { device: true, ...policyShape },
    "How the work is done": runShape,
    "The trash": trashShape,
    "Picture subtitles": ocrShape,
    "The agent and its workers": agentShape,
  };
  const parts = Object.entries(groups).flatMap(([title, shape]) => [
    `## ${title}`,
    table(
      ["Key", "Takes", "Default", "Meaning"],
      FLAGGED_SETTINGS.filter(({ key }) => key in shape).map(({ key, value = "on|off", help }) => [
        code(snakeCase(key)),
        value.replaceAll("|", ", "),
        shown(defaults[key]),
        defaults[key] === undefined ? help : help.replace(/ \(default: [^)]*\)$/, ""),
      ]),
    ),
  ]);
  return page("Every setting", "Each is also a flag and a variable, as [Settings](../settings.md) explains.", parts);
}

export function devices() {
  const parts = Object.entries(FAMILIES).flatMap(([family, models]) => [
    `## ${code(family)}`,
    ...models.flatMap(({ id, name, apps = {} }) => [
      `### ${name}`,
      [id, ...Object.keys(apps).map((app) => `${id}@${app}`)].map(code).join(", "),
      table(
        ["Type", "Codec", "Limits of its own player", "Assumed"],
        limitsOf(resolveTarget([id])[0]).map((cells) => cells.toSpliced(3, 1)),
      ),
    ]),
  ]);
  return page(
    "Every device",
    "`playfit devices ID@APP` shows a [player app's](../devices.md#player-apps) limits, and the source of each.",
    parts,
  );
}
