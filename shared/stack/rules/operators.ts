import { CONTAINERS } from "../../media/containers/containers.ts";
import { PLAN_ACTIONS } from "../../plan/planner/plan.ts";
import { didYouMean, type Value } from "../sync/documents/value.ts";
import { readAge } from "./durations.ts";
import { FIELDS, type FieldName, type FieldType } from "./fields.ts";
import type { RuleOutcome, Test } from "./model.ts";

type Comparison = Pick<Test, "holds"> & Partial<Pick<Test, "names">>;

type Operator = {
  types: readonly FieldType[];
  /** The default is "no". */
  ofNull?: RuleOutcome;
} & (Comparison | { with(value: Value, field: FieldName): Comparison | undefined });

/** A word that a field can never have would make a keep rule protect nothing, and say nothing of it. */
const CHOICES: Partial<Record<FieldName, readonly string[]>> = {
  "radarr.status": ["tba", "announced", "inCinemas", "released", "deleted"],
  "sonarr.status": ["continuing", "ended", "upcoming", "deleted"],
  "jellyseerr.request_status": ["pending", "approved", "declined", "unknown"],
  "playfit.plan": PLAN_ACTIONS,
  "playfit.container": CONTAINERS,
};
const IN_LOWER_CASE = /\.tags$|_codecs?$/;
const CODEC_NAMES = new Map(Object.entries({ h265: "hevc", x265: "hevc", avc: "h264", x264: "h264" }));

function readWord(value: Value, field: FieldName): string | undefined {
  const word = value.text();
  const choices = CHOICES[field];
  if (word === undefined) return undefined;
  if (choices && !choices.includes(word)) {
    return value.problem(`${field} is one of ${choices.join(", ")}.${didYouMean(word, choices)}`);
  }
  const codec = field === "playfit.video_codec" && CODEC_NAMES.get(word.toLowerCase().replace(".", ""));
  const spelling = codec || (IN_LOWER_CASE.test(field) ? word.toLowerCase() : word);
  return spelling === word ? word : value.problem(`${field} never has ${value.shown}. Write "${spelling}".`);
}

function readSingle(value: Value, field: FieldName): string | number | boolean | undefined {
  if (FIELDS[field] === "number") return value.number();
  return FIELDS[field] === "boolean" ? value.flag() : readWord(value, field);
}

function readOneName(value: Value, field: FieldName): string[] | undefined {
  if (value.tree?.kind === "list") {
    return value.problem("This operator takes one value. Use includes_all, or a group with a condition for each.");
  }
  const word = readWord(value, field);
  return word === undefined ? undefined : [word];
}

function readNames(value: Value, field: FieldName): string[] | undefined {
  const items = value.tree?.kind === "list" ? value.list() : [];
  if (items.length === 0) return value.problem("includes_all takes a list of one or more values, like [4k, hdr].");
  return items.flatMap((item) => readWord(item, field) ?? []);
}

/** The reader has checked the field's type against the operator, so a fact has the type that `holds` takes. */
function comparing<Found, Wanted>(
  read: (value: Value, field: FieldName) => Wanted | undefined,
  holds: (found: Found, wanted: Wanted, now: number) => boolean,
): (value: Value, field: FieldName) => Comparison | undefined {
  return (value, field) => {
    const wanted = read(value, field);
    if (wanted === undefined) return undefined;
    const names = [wanted].flat().filter((each) => typeof each === "string");
    return { holds: (fact, now) => holds(fact as Found, wanted, now), names: names as string[] };
  };
}

const SINGLE = ["string", "number", "boolean"] as const;
const readNumber = (value: Value): number | undefined => value.number();

function hasAll(found: string[], wanted: string[]): boolean {
  for (const name of wanted) if (!found.includes(name)) return false;
  return true;
}

export const OPERATORS: Record<string, Operator> = {
  equals: { types: SINGLE, with: comparing(readSingle, (found, wanted) => found === wanted) },
  not_equals: { types: SINGLE, ofNull: "by-null", with: comparing(readSingle, (found, wanted) => found !== wanted) },
  greater_than: { types: ["number"], with: comparing(readNumber, (found: number, wanted) => found > wanted) },
  less_than: { types: ["number"], with: comparing(readNumber, (found: number, wanted) => found < wanted) },
  older_than: {
    types: ["date"],
    ofNull: "by-null",
    with: comparing(readAge, (time: number, age, now) => time < now - age),
  },
  newer_than: { types: ["date"], with: comparing(readAge, (time: number, age, now) => time > now - age) },
  is_set: { types: ["date"], holds: () => true },
  is_not_set: { types: ["date"], ofNull: "yes", holds: () => false },
  includes: { types: ["array"], with: comparing(readOneName, hasAll) },
  not_includes: { types: ["array"], with: comparing(readOneName, (found: string[], wanted) => !hasAll(found, wanted)) },
  includes_all: { types: ["array"], with: comparing(readNames, hasAll) },
  is_empty: { types: ["array"], holds: (found) => (found as string[]).length === 0 },
  is_not_empty: { types: ["array"], holds: (found) => (found as string[]).length > 0 },
};

/** Only the devices that the rules name are tried, so the list of those that play a file is never whole. */
export const operatorsFor = (field: FieldName): string[] =>
  Object.entries(OPERATORS)
    .filter(([, each]) => each.types.includes(FIELDS[field]) && (field !== "playfit.plays_on" || "with" in each))
    .map(([name]) => name);
