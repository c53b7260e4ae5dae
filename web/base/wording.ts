import { type Message, type Part, type Step, type Wording, worded } from "../../shared/base/text/message.ts";
import { lossNames } from "../../shared/plan/planner/loss-words.ts";
import { MACHINE_SETTINGS } from "../../shared/plan/settings/agent.ts";
import { LOSS_KINDS } from "../../shared/plan/settings/loss-kinds.ts";
import { labelOfSetting, labelOfValue } from "./setting-labels.ts";

const ON_THE_MACHINE = "on the agent's machine";

const SECTIONS: Record<string, string> = {
  arr: "Settings, Services",
  alerts: "Settings, Alerts",
  mediaServers: "Settings, Services",
  versions: "Settings, Versions",
};

const named = ({ setting = "" }: Step<unknown>): string =>
  `“${labelOfSetting(setting)}”${MACHINE_SETTINGS.includes(setting) ? ` ${ON_THE_MACHINE}` : ""}`;

const withValue = (step: Step<unknown>, verb: string): string =>
  step.value ? `${named(step)} ${verb} ${labelOfValue(step.value)}` : named(step);

const tickLosses = (step: Step<unknown>): string =>
  `tick ${lossNames(LOSS_KINDS.filter((kind) => step.value?.split(",").includes(kind)))} under ${named(step)}`;

/** Each step in terms of the page's own controls. */
export const PAGE_WORDING: Wording = {
  flag: (step) => withValue(step, "set to"),
  key: named,
  table: ({ setting = "", value }) =>
    (value ? `“${value}” in ` : "") + (SECTIONS[setting] ?? `the settings ${ON_THE_MACHINE}`),
  set: (step) => (step.setting === "allowLoss" && step.value ? tickLosses(step) : `set ${withValue(step, "to")}`),
  "turn-on": (step) => `turn on ${named(step)}`,
  retry: () => "try again",
  "retry-job": () => "retry the job",
  overwrite: () => "tick “Replace a file of that name”",
  "accept-conversion": () => "convert the film instead",
  "list-doubtful-cues": () => "a review shows them",
  "add-ocr-language": () => `it can be added ${ON_THE_MACHINE}`,
  "update-ffmpeg": () => "use a newer, native ffmpeg",
  "install-full-ffmpeg": () => "use a newer, native ffmpeg",
  "install-ffmpeg": () => `install ffmpeg ${ON_THE_MACHINE}`,
  "add-library": () => "add its folder under Settings",
  "connect-arr": () => `add one under ${SECTIONS.arr}`,
  "reset-password": () => `“playfit password” ${ON_THE_MACHINE} prints a link that sets a new one`,
  "repair-database": () => `have playfit's doctor repair it ${ON_THE_MACHINE}`,
  "terminal-only": () => "",
};

export const onPage = (said: Message): string => worded(said, PAGE_WORDING);

/** For words that a record keeps under another name, such as `error` with `errorParts`. */
export const fieldOnPage = (message: string | null | undefined, parts?: Part[]): string | undefined =>
  message ? onPage({ message, parts }) : undefined;
