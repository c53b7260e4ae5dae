import { countBy, sumBy } from "es-toolkit";
import { remembered } from "../../base/text/remember.ts";
import { countLosses, type LossCount } from "../planner/loss-words.ts";
import { isWork, type PlanAction } from "../planner/plan.ts";
import type { Surveyed } from "./survey.ts";
import { householdOf, type Rules } from "./verdict.ts";

/** The work that some files would take. Sizes are of those that would be rewritten. */
export type Totals = {
  files: number;
  actions: Record<PlanAction, number>;
  bytesBefore: number;
  bytesAfter: number;
  secondsToEncode: number;
  losingQuality: number;
  /** What the work would lose. */
  losses: LossCount[];
  /** The files that are refused only for want of consent, and the kinds that they need it for. */
  awaitingConsent: number;
  toAllow: LossCount[];
  readingPictures: number;
};

export type Charts = {
  /** `files` counts those that are meant for the device. */
  devices: { id: string; name: string; plays: number; files: number }[];
  /** The commonest first. */
  causes: { cause: string; files: number }[];
};

const NO_ACTIONS = { none: 0, remux: 0, audio: 0, transcode: 0, refuse: 0 };

export function totalsOf(surveyed: readonly Surveyed[]): Totals {
  const due = surveyed.filter(({ verdict }) => isWork(verdict.action));
  return {
    files: surveyed.length,
    actions: { ...NO_ACTIONS, ...countBy(surveyed, ({ verdict }) => verdict.action) },
    bytesBefore: sumBy(due, ({ file }) => file.size),
    bytesAfter: sumBy(due, ({ verdict }) => verdict.sizeAfter),
    secondsToEncode: sumBy(due, ({ verdict }) => (verdict.action === "transcode" ? verdict.seconds : 0)),
    losingQuality: sumBy(surveyed, ({ verdict }) => Number(verdict.losesQuality)),
    losses: countLosses(due.map(({ verdict }) => verdict.losses)),
    awaitingConsent: sumBy(surveyed, ({ verdict }) => Number(verdict.toAllow.length > 0)),
    toAllow: countLosses(surveyed.map(({ verdict }) => verdict.toAllow)),
    readingPictures: sumBy(due, ({ verdict }) => Number(verdict.readsPictures)),
  };
}

export function chartsOf(surveyed: readonly Surveyed[]): Charts {
  const count = <Key>(counts: Map<Key, number>, key: Key): void => void counts.set(key, (counts.get(key) ?? 0) + 1);
  const causes = new Map<string, number>();
  const unplayed = new Map<string, number>();
  const byRules = new Map<Rules, number>();
  for (const { verdict, rules } of surveyed) {
    for (const cause of verdict.causes) count(causes, cause);
    for (const device of verdict.unplayedOn) count(unplayed, device);
    count(byRules, rules);
  }
  const devices = new Map<string, { id: string; name: string; files: number }>();
  for (const [rules, files] of byRules) {
    for (const { id, name } of householdOf(rules))
      remembered(devices, id, () => ({ id, name, files: 0 })).files += files;
  }
  return {
    devices: [...devices.values()].map((device) => ({
      ...device,
      plays: device.files - (unplayed.get(device.id) ?? 0),
    })),
    causes: [...causes].map(([cause, files]) => ({ cause, files })).sort((a, b) => b.files - a.files),
  };
}
