import { kebabCase, snakeCase } from "./case.ts";

/**
 * Something that the user does, or names, in one way at a terminal and in another on the page. `setting` is a key in
 * camel case, and `value` what to give it or what the step is about.
 */
export type Step<Code = StepCode> = { code: Code; setting?: string; value?: string };

export type Wording<Code extends string = StepCode> = Record<Code, (step: Step<unknown>) => string>;

const asFlag = ({ setting = "", value }: Step<unknown>): string => `--${kebabCase(setting)}${value ? ` ${value}` : ""}`;

/** Each step in a terminal's words, which every `message` has. The page's are in web/base/wording.ts. */
export const CLI_WORDING = {
  flag: asFlag,
  key: ({ setting = "" }) => snakeCase(setting),
  set: (step) => `give ${asFlag(step)}`,
  "turn-on": (step) => `give ${asFlag(step)}`,
  retry: () => "run the command again",
  overwrite: () => "give --overwrite",
  "accept-conversion": () => 'accept that with "playfit convert"',
  "list-streams": () => '"playfit probe" lists the streams',
  "list-doubtful-cues": () => '"playfit ocr" lists them',
  "list-devices": () => '"playfit devices" lists them all',
  "add-ocr-language": ({ value }) => `get it with "playfit languages add ${value}"`,
  "update-ffmpeg": () => "try a newer ffmpeg",
  "install-full-ffmpeg": () => "install a full native build",
} satisfies Wording<string>;

export type StepCode = keyof typeof CLI_WORDING;

export const step = (code: StepCode, value?: string): Step => ({ code, value });

/** "Change this setting", to `value` if there is one. */
export const set = (setting: string, value?: string): Step => ({ code: "set", setting, value });

export const turnOn = (setting: string): Step => ({ code: "turn-on", setting });

/** The name of a setting that is usually given for one run. */
export const flag = (setting: string, value?: string): Step => ({ code: "flag", setting, value });

/** The name of a setting that is usually kept in the config. */
export const key = (setting: string): Step => ({ code: "key", setting });
