import { key, type Message, msg } from "../../base/text/message.ts";
import { isMatch, outcomeOfRule } from "./evaluate.ts";
import type { Item, ItemFacts, Rule, RuleAction, RuleOutcome, ScannedFile } from "./model.ts";
import type { ItemReport } from "./schemas.ts";

export type RuleSet = { rules: readonly Rule[]; now: number; deletesOnNull: boolean; protectsAiring: boolean };

export type RuleMatch = { rule: Rule; outcome: RuleOutcome };

type Verdict = Pick<ItemReport, "action" | "status"> & {
  reason?: string | Message;
  byNull?: boolean;
  files?: ScannedFile[];
};

/** `findings` has the rules that match or might. */
export type Decision = Verdict & { item: Item; findings: RuleMatch[] };

const UNMATCHED: Verdict = { action: "none", status: "unchanged" };

const BY_NULL = msg`It matches only because a value is missing. Test for that with is_not_set, or set ${key("rulesDeleteOnNull")}.`;

export function decide(item: Item, ruleSet: RuleSet): Decision {
  const findings: RuleMatch[] = [];
  for (const rule of ruleSet.rules) {
    const outcome = rule.target === item.target ? outcomeOfRule(rule, item.facts, ruleSet.now) : "no";
    if (outcome !== "no") findings.push({ rule, outcome });
  }
  const { action, status, reason, byNull, files } =
    findings.length > 0 ? verdictOf(item, findings, ruleSet) : UNMATCHED;
  return { item, findings, action, status, reason, byNull, files };
}

export const keyOf = ({ action, item }: Decision): string =>
  `${action}:${item.instance}:${item.id}${item.season === undefined ? "" : `:${item.season}`}`;

export const lowersQuality = ({ files }: Verdict): boolean => files?.some((file) => file.lowersQuality) ?? false;

function verdictOf(item: Item, findings: RuleMatch[], ruleSet: RuleSet): Verdict {
  const of = (action: RuleAction): RuleMatch[] => findings.filter(({ rule }) => rule.action === action);
  const keeps = of("keep");
  const unmonitors = of("unmonitor");
  if (keeps.some(({ outcome }) => outcome !== "unknown")) return { action: "keep", status: "unchanged" };

  const first = unmonitoring(item, unmonitors) ?? deletion(item, of("delete"), unmonitors, ruleSet);
  const verdict = first && first.status !== "unchanged" ? first : (conversion(item, of("convert"), ruleSet) ?? first);
  if (!verdict) return UNMATCHED;
  return keeps[0] ? { action: "keep", status: "unchanged", reason: undecided(keeps[0]) } : verdict;
}

const undecided = ({ rule }: RuleMatch): string => `"${rule.name}" cannot be decided for it, and so protects it.`;
const isMonitored = ({ facts }: Item): boolean =>
  (facts["radarr.monitored"] ?? facts["sonarr.season.monitored"]) !== false;

/** Nothing if none of them matches. */
function matchOf(findings: RuleMatch[]): { byNull: boolean } | undefined {
  if (!findings.some(({ outcome }) => isMatch(outcome))) return undefined;
  return { byNull: !findings.some(({ outcome }) => outcome === "yes") };
}

function unmonitoring(item: Item, findings: RuleMatch[]): Verdict | undefined {
  const match = matchOf(findings);
  if (!match) return undefined;
  if (isMonitored(item)) return { action: "unmonitor", status: "planned", ...match };
  return { action: "unmonitor", status: "unchanged", reason: "It is unmonitored already.", ...match };
}

function deletion(item: Item, findings: RuleMatch[], [doubt]: RuleMatch[], ruleSet: RuleSet): Verdict | undefined {
  const match = matchOf(findings);
  if (!match) return undefined;
  if (item.facts["sonarr.season.has_file"] === false && !isMonitored(item)) {
    return { action: "delete", status: "unchanged", reason: "It has no files, and is unmonitored.", ...match };
  }
  const reason =
    (doubt && undecided(doubt)) ||
    (match.byNull && !ruleSet.deletesOnNull && BY_NULL) ||
    (item.target === "sonarr" && ruleSet.protectsAiring && whyAiring(item.facts)) ||
    undefined;
  return { action: "delete", status: reason ? "held" : "planned", reason, ...match };
}

/** A deleted season is unmonitored too, so Sonarr would pass over its coming episodes. */
function whyAiring(facts: ItemFacts): string | undefined {
  const next = facts["sonarr.season.next_airing"];
  if (next === undefined) return "Sonarr does not say whether the season is still airing.";
  if (next !== null) return "The season is still airing.";
  const isOver = facts["sonarr.status"] === "ended" || facts["sonarr.status"] === "deleted";
  if (isOver || facts["sonarr.season.previous_airing"] !== null) return undefined;
  return "Sonarr gives no date on which the season last aired, so it may have yet to air.";
}

/** Of a season, only the files that match by themselves. */
function conversion(item: Item, findings: RuleMatch[], { now, deletesOnNull }: RuleSet): Verdict | undefined {
  if (findings.length === 0) return undefined;
  if (!item.files) {
    const match = matchOf(findings);
    if (!match || item.bytes === 0) return undefined;
    const reason = "playfit has not scanned it as it is now. Check the agent's libraries, and the Arr's path mappings.";
    return { action: "convert", status: "held", reason, ...match };
  }
  const matches = item.files.flatMap((file) => {
    const facts = { ...item.facts, ...file.facts };
    const match = matchOf(findings.map(({ rule }) => ({ rule, outcome: outcomeOfRule(rule, facts, now) })));
    return match ? { file, ...match } : [];
  });
  if (matches.length === 0) return undefined;
  const found = { action: "convert", byNull: matches.some(({ byNull }) => byNull) } as const;
  const due = matches.filter(({ file }) => file.needsWork);
  if (due.length === 0) return { ...found, status: "unchanged", reason: "It needs no conversion, or is queued." };
  const obstacles = due.map(
    ({ file, byNull }) => file.obstacle ?? (file.lowersQuality && byNull && !deletesOnNull ? BY_NULL : undefined),
  );
  const files = due.filter((_, at) => !obstacles[at]).map(({ file }) => file);
  return { ...found, status: files.length > 0 ? "planned" : "held", reason: obstacles.find(Boolean), files };
}
