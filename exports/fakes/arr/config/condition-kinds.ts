import type { Fields, SonarrApi } from "../rows.ts";
import type { ArrState } from "../state.ts";
import { compiles } from "./regex.ts";
import { above, atLeast, atMost, crash, isBlank, notEmpty, type Validation } from "./rest.ts";

type ConditionField = SonarrApi["Field"] & { name: string; read(sent: unknown): unknown };

export type ConditionKind = {
  fields: ConditionField[];
  /** Is given what each field has read, by name. */
  rules(values: Fields): Validation[];
};
export type ConditionKinds = Map<string, ConditionKind & { title: string }>;

const counted = (names: string): Record<string, number> =>
  Object.fromEntries(names.split(" ").map((name, value) => [name, value]));

const RESOLUTIONS = {
  Unknown: 0,
  R360p: 360,
  R480p: 480,
  R540p: 540,
  R576p: 576,
  R720p: 720,
  R1080p: 1080,
  R2160p: 2160,
};
const MODIFIERS = counted("NONE REGIONAL SCREENER RAWHD BRDISK REMUX");
const RELEASE_TYPES = { Unknown: 0, "Single Episode": 1, "Multi-Episode": 2, "Season Pack": 3 };
const SOURCES = {
  sonarr: counted("Unknown Television TelevisionRaw Web WebRip DVD Bluray BlurayRaw"),
  radarr: counted("UNKNOWN CAM TELESYNC TELECINE WORKPRINT DVD TV WEBDL WEBRIP BLURAY"),
};
const FLAGS = {
  sonarr: {
    Freeleech: 1,
    Halfleech: 2,
    DoubleUpload: 4,
    Internal: 8,
    Scene: 16,
    Freeleech75: 32,
    Freeleech25: 64,
    Nuked: 128,
  },
  radarr: {
    "G Freeleech": 1,
    "G Halfleech": 2,
    "G DoubleUpload": 4,
    "PTP Golden": 8,
    "PTP Approved": 16,
    "G Internal": 32,
    "AHD Internal": 64,
    "G Scene": 128,
    "G Freeleech75": 256,
    "G Freeleech25": 512,
    "AHD UserRelease": 1024,
    Nuked: 2048,
  },
};

// Text that is no number, such as a language's name, silently becomes 0.
const readInteger = (sent: unknown): number => (/^-?\d+$/.test(String(sent)) ? Number(sent) : 0);
const readFloat = (sent: unknown): number => Number(String(sent)) || 0;

function readFlag(sent: unknown): boolean {
  const flag = sent ?? false;
  if (typeof flag !== "boolean") throw crash("The JSON value could not be converted to System.Boolean.");
  return flag;
}

function readPattern(sent: unknown = null): string | null {
  if (sent !== null && typeof sent !== "string") throw crash("The JSON value could not be converted to System.String.");
  // The pattern is compiled while the body is read, before any validator sees it.
  if (sent?.trim() && !compiles(sent)) throw crash(`Invalid pattern '${sent}'`);
  return sent;
}

const pattern: ConditionKind = {
  fields: [{ name: "value", label: "Regular Expression", type: "textbox", read: readPattern }],
  rules: ({ value }) => [[isBlank(value?.toString()), "Value", "Regex Pattern must not be empty"]],
};

function choice(
  label: string,
  options: Record<string, number>,
  { zero = false, unlisted = false } = {},
  ...more: ConditionField[]
): ConditionKind {
  const selectOptions = Object.entries(options).map(([name, value]) => ({ value, name, order: value }));
  const known = new Set<unknown>(Object.values(options));
  return {
    fields: [{ name: "value", label, type: "select", selectOptions, read: readInteger }, ...more],
    rules: ({ value }) => [
      ...(zero ? [] : [notEmpty("Value", value)]),
      [!unlisted && !known.has(value), "Value", `Invalid ${label} condition value: ${value}`],
    ],
  };
}

const range = (
  noun: string,
  field: Omit<ConditionField, "name">,
  rules: (min: number, max: number) => Validation[],
): ConditionKind => ({
  fields: [
    { name: "min", label: `Minimum ${noun}`, type: "number", ...field },
    { name: "max", label: `Maximum ${noun}`, type: "number", ...field },
  ],
  rules: ({ min, max }) => rules(Number(min), Number(max)),
});
const size = range("Size", { unit: "GB", isFloat: true, read: readFloat }, (min, max) => [
  atLeast("Min", min, 0),
  above("Max", max, min),
  atMost("Max", max, 999999),
]);
const year = range("Year", { read: readInteger }, (min, max) => [above("Min", min, 0), atLeast("Max", max, min)]);

/** Every kind of condition of one app, by its `implementation`. */
export function conditionKinds({ app, isSonarr, languages }: ArrState): ConditionKinds {
  const except = { name: "exceptLanguage", label: "Except Language", type: "checkbox", read: readFlag };
  const languageIds = Object.fromEntries(languages.map(({ id, name }) => [name, id]));
  const kinds = {
    "Release Title": pattern,
    ...(!isSonarr && { Edition: pattern }),
    Language: choice("Language", languageIds, { zero: true }, except),
    "Indexer Flag": choice("Flag", FLAGS[app]),
    Source: choice("Source", SOURCES[app], { unlisted: true }),
    Resolution: choice("Resolution", RESOLUTIONS, { unlisted: true }),
    ...(!isSonarr && { "Quality Modifier": choice("Quality Modifier", MODIFIERS) }),
    Size: size,
    "Release Group": pattern,
    ...(isSonarr ? { "Release Type": choice("Release Type", RELEASE_TYPES, { zero: true }) } : { Year: year }),
  };
  return new Map(
    Object.entries(kinds).map(([title, kind]) => [`${title.replace(" ", "")}Specification`, { title, ...kind }]),
  );
}
