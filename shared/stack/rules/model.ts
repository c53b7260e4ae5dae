import type { Message } from "../../base/text/message.ts";
import type { LossKind } from "../../plan/settings/loss-kinds.ts";
import type { Origin } from "../sync/problems.ts";
import type { FieldName } from "./fields.ts";

export const TARGETS = ["radarr", "sonarr"] as const;
export type RuleTarget = (typeof TARGETS)[number];

/** Where several match, the first wins. */
export const RULE_ACTIONS = ["keep", "unmonitor", "delete", "convert"] as const;
export type RuleAction = (typeof RULE_ACTIONS)[number];

/** From false to true, so that AND is the lowest of its conditions and OR the highest. */
export const OUTCOMES = ["no", "unknown", "partly", "by-null", "yes"] as const;
export type RuleOutcome = (typeof OUTCOMES)[number];

/** A date is in ms. Null is a value that the service knows to be missing. */
export type Fact = string | number | boolean | readonly string[] | null;
/** Of an item with several files, or several requests. */
export type Several = { several: readonly Fact[] };
/** A field is absent where its service does not know the item. */
export type ItemFacts = Partial<Record<FieldName, Fact | Several>>;

export type Test = {
  field: FieldName;
  text: string;
  /** The tags, devices or the like that it looks for. */
  names: readonly string[];
  holds(fact: NonNullable<Fact>, now: number): boolean;
  ofNull: RuleOutcome;
  at: Origin;
};
export type ConditionGroup = { operator: "AND" | "OR"; children: RuleCondition[] };
export type RuleCondition = Test | ConditionGroup;

export type Rule = {
  name: string;
  target: RuleTarget;
  action: RuleAction;
  condition: RuleCondition;
  /** Every test within `condition`. */
  tests: Test[];
  at: Origin;
};

export type Safety = {
  maxDeletes: number;
  maxUnmonitors: number;
  protectsAiring: boolean;
  /** The share of its films that an import list may lose at once. Absent where every loss is believed. */
  collapseShare?: number;
  timeoutMs: number;
};

export const SERVICES = [...TARGETS, "jellyfin", "jellyseerr"] as const;
export type NamedService = { url: string; apiKey?: string; at: Origin };

export type RulesFile = {
  rules: Rule[];
  services: Partial<Record<(typeof SERVICES)[number], NamedService>>;
  schedule?: string;
  /** Where the file says `dry_run: true`. */
  dryRunAt?: Origin;
  concurrency: number;
  safety: Safety;
  notes: string[];
};

/** A file of an item, as playfit's last scan saw it. */
export type ScannedFile = {
  path: string;
  facts: ItemFacts;
  needsWork: boolean;
  /** One of its losses needs consent. */
  lowersQuality: boolean;
  losses: LossKind[];
  /** Why it cannot be queued. */
  obstacle?: string | Message;
};

/** A film, or one season of a series. */
export type Item = {
  target: RuleTarget;
  instance: string;
  /** Of the film or the series, in its Arr. */
  id: number;
  season?: number;
  /** TMDB's id of a film, TVDB's of a series. */
  catalogueId?: number;
  title: string;
  bytes: number;
  facts: ItemFacts;
  files?: ScannedFile[];
};

export const isSeveral = (fact: Fact | Several): fact is Several =>
  typeof fact === "object" && fact !== null && !Array.isArray(fact);

/** The facts of several files or requests as those of one item. */
export function together(all: readonly ItemFacts[]): ItemFacts {
  const [first = {}] = all;
  if (all.length < 2) return first;
  const fields = Object.keys(first) as FieldName[];
  return Object.fromEntries(fields.map((field) => [field, { several: all.map((facts) => facts[field] as Fact) }]));
}

/** .NET writes a date that was never set as the year 1. */
export function dateFact(text: string | null | undefined): number | null {
  const time = text && !text.startsWith("0001-") ? Date.parse(text) : Number.NaN;
  return Number.isNaN(time) ? null : time;
}
