import { messageOf } from "../../base/errors.ts";
import { checkSchedule } from "../../plan/settings/schedule.ts";
import { parseDocument } from "../sync/documents/parse.ts";
import { ProblemLog } from "../sync/documents/problem-log.ts";
import { Value } from "../sync/documents/value.ts";
import { ProblemsError, problemText } from "../sync/problems.ts";
import { readApiKey, readUrl } from "../sync/readers/connection.ts";
import { readDuration } from "./durations.ts";
import { RULE_ACTIONS, type Rule, type RulesFile, type Safety, SERVICES, TARGETS } from "./model.ts";
import { readCondition, testsIn } from "./read-conditions.ts";

type RulesEnvironment = {
  variable(name: string): string | undefined;
  /** Throws for a name that stands for no device. */
  checkDevice(name: string): void;
};

const USUAL_CAP = 50;
const HOUR_MS = 3_600_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Throws a `ProblemsError` with every mistake in the file. */
export function readRulesFile(text: string, file: string, surroundings: RulesEnvironment): RulesFile {
  const findings = new ProblemLog();
  const root = Value.of(parseDocument(text, file), findings);
  const anchorHolders = root.entries().flatMap(({ key }) => (key.startsWith("x-") ? key : []));
  const top = root.fields(["rules", "services", "schedule", "dry_run", "performance", "safety", "audit"], {
    passedOver: anchorHolders,
  });
  const rules = top.rules
    .required()
    .list()
    .flatMap((rule) => readRule(rule, surroundings) ?? []);
  if (top.dry_run.flag() === false) {
    top.dry_run.note('"dry_run: false" switches nothing on here; a run changes things only when you apply it.');
  }
  if (top.audit.given) top.audit.note('playfit keeps the record of each change for good, so "audit" has no effect.');
  const read = {
    rules,
    services: readServices(top.services, surroundings),
    schedule: readSchedule(top.schedule),
    dryRunAt: top.dry_run.flag() ? top.dry_run.at : undefined,
    concurrency: within(top.performance.fields(["concurrency"]).concurrency, "integer", 1, 50) ?? 10,
    safety: readSafety(top.safety),
  };
  if (findings.problems.length > 0) throw new ProblemsError(findings.problems);
  return { ...read, notes: findings.notes.map(problemText) };
}

function readRule(value: Value, { checkDevice }: RulesEnvironment): Rule | undefined {
  const keys = value.fields(["name", "target", "action", "conditions"]);
  const name = keys.name.required().text();
  const target = keys.target.required().oneOf(TARGETS);
  const action = keys.action.required().oneOf(RULE_ACTIONS);
  const condition = keys.conditions.required().given && target && readCondition(keys.conditions, target);
  if (!condition) return undefined;
  const tests = testsIn(condition);
  for (const { names, at } of tests.filter(({ field }) => field === "playfit.plays_on")) {
    try {
      for (const device of names) checkDevice(device);
    } catch (error) {
      value.findings.problem(at, messageOf(error));
    }
  }
  return name && action ? { name, target, action, condition, tests, at: value.at } : undefined;
}

function readServices(value: Value, surroundings: RulesEnvironment): RulesFile["services"] {
  const given = value.fields([...SERVICES, "seerr"]);
  const services: RulesFile["services"] = {};
  for (const name of SERVICES) {
    const service = name === "jellyseerr" ? given.jellyseerr.or(given.seerr) : given[name];
    if (!service.given) continue;
    const keys = service.fields(["base_url", "api_key"]);
    const url = readAddress(keys.base_url, surroundings);
    const apiKey = readApiKey(keys.api_key, surroundings);
    if (url) services[name] = { url: url.replace(/(?<!\/)\/+$/, ""), apiKey, at: service.at };
  }
  return services;
}

/** Without its address, rules that were meant for one library would run on every one that playfit knows. */
function readAddress(value: Value, surroundings: RulesEnvironment): string | undefined {
  const problemsBefore = value.findings.problems.length;
  const url = readUrl(value.required(), surroundings);
  if (url || !value.given || value.findings.problems.length > problemsBefore) return url;
  return value.problem(
    `${value.shown} gives no address. Set its variable or write the address; to use playfit's own, remove the service.`,
  );
}

function readSchedule(value: Value): string | undefined {
  const cron = value.text();
  try {
    if (cron !== undefined) checkSchedule(cron);
    return cron;
  } catch (error) {
    return value.problem(messageOf(error));
  }
}

function readSafety(value: Value): Safety {
  const keys = value.fields([
    "max_deletes_per_run",
    "max_unmonitors_per_run",
    "protect_airing_seasons",
    "hold_collapsed_import_lists",
    "import_list_collapse_threshold",
    "evaluation_timeout",
  ]);
  const collapseShare = within(keys.import_list_collapse_threshold, "number", 0, 1) ?? 0.5;
  return {
    maxDeletes: readCap(keys.max_deletes_per_run),
    maxUnmonitors: readCap(keys.max_unmonitors_per_run),
    protectsAiring: keys.protect_airing_seasons.flag() ?? true,
    collapseShare: keys.hold_collapsed_import_lists.flag() === false ? undefined : collapseShare,
    timeoutMs: Math.min(readDuration(keys.evaluation_timeout) ?? HOUR_MS, LONGEST_TIMER_MS),
  };
}

function readCap(value: Value): number {
  if (value.tree && !value.given)
    value.note(`A run always has a cap, so it is ${USUAL_CAP}. Write a number to raise it.`);
  return within(value, "integer", 0, 1_000_000) ?? USUAL_CAP;
}

function within(value: Value, kind: "integer" | "number", lowest: number, highest: number): number | undefined {
  const number = value[kind]();
  if (number === undefined || (number >= lowest && number <= highest)) return number;
  return value.problem(`"${value.key}" must be from ${lowest} to ${highest}.`);
}
