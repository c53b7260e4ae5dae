import { type Message, worded } from "../../shared/base/text/message.ts";
import type { Step, Wording } from "../../shared/base/text/next-steps.ts";
import { MACHINE_SETTINGS } from "../../shared/plan/settings/agent.ts";
import { labelOfSetting, labelOfValue } from "./setting-labels.ts";

const ON_THE_MACHINE = "on the agent's machine";

const named = ({ setting = "" }: Step<unknown>): string =>
  `“${labelOfSetting(setting)}”${MACHINE_SETTINGS.includes(setting) ? ` ${ON_THE_MACHINE}` : ""}`;

const withValue = (step: Step<unknown>, verb: string): string =>
  step.value ? `${named(step)} ${verb} ${labelOfValue(step.value)}` : named(step);

/** Each step in terms of the page's own controls. */
export const PAGE_WORDING: Wording = {
  flag: (step) => withValue(step, "set to"),
  key: named,
  set: (step) => `set ${withValue(step, "to")}`,
  "turn-on": (step) => `turn on ${named(step)}`,
  retry: () => "try again",
  overwrite: () => "tick “Replace a file of that name”",
  "accept-conversion": () => "convert the film instead",
  "list-streams": () => "the plan lists the streams",
  "list-doubtful-cues": () => "a review shows them",
  "list-devices": () => "The choice of devices shows them all",
  "add-ocr-language": () => `it can be added ${ON_THE_MACHINE}`,
  "update-ffmpeg": () => "use a newer, native ffmpeg",
  "install-full-ffmpeg": () => "use a newer, native ffmpeg",
};

export const onPage = (said: Message): string => worded(said, PAGE_WORDING);
