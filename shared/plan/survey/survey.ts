import { remembered } from "../../base/text/remember.ts";
import type { PlanAction } from "../planner/plan.ts";
import type { Counted } from "./census.ts";
import { Surveyor } from "./surveyor.ts";
import type { Obstacles, Rules, Verdict } from "./verdict.ts";

export type Surveyed = { file: Counted; verdict: Verdict; rules: Rules };

/** The work that some files would take. Sizes are of those that would be rewritten. */
export type Totals = {
  files: number;
  actions: Record<PlanAction, number>;
  bytesBefore: number;
  bytesAfter: number;
  secondsToEncode: number;
  losingQuality: number;
  readingPictures: number;
};

export type Charts = {
  /** `files` counts those that are meant for the device. */
  devices: { id: string; name: string; plays: number; files: number }[];
  /** The commonest first. */
  causes: { cause: string; files: number }[];
};

export const isWork = (action: PlanAction): boolean => action !== "none" && action !== "refuse";

/** Plans every file by its library's rules. Files of a library without rules are left out. */
export function survey(files: Iterable<Counted>, rulesByLibrary: ReadonlyMap<string, Rules>): Surveyed[] {
  const alike = new Map<string, Surveyor>();
  const surveyors = new Map(
    [...rulesByLibrary].map(([library, rules]) => [
      library,
      { rules, surveyor: remembered(alike, JSON.stringify(rules), () => new Surveyor(rules)) },
    ]),
  );
  const surveyed: Surveyed[] = [];
  for (const file of files) {
    const own = surveyors.get(file.library);
    if (own) surveyed.push({ file, verdict: own.surveyor.verdictOf(file), rules: own.rules });
  }
  return surveyed;
}

export function totalsOf(surveyed: readonly Surveyed[]): Totals {
  const totals: Totals = {
    files: surveyed.length,
    actions: { none: 0, remux: 0, audio: 0, transcode: 0, refuse: 0 },
    bytesBefore: 0,
    bytesAfter: 0,
    secondsToEncode: 0,
    losingQuality: 0,
    readingPictures: 0,
  };
  for (const { file, verdict } of surveyed) {
    totals.actions[verdict.action]++;
    if (verdict.losesQuality) totals.losingQuality++;
    if (!isWork(verdict.action)) continue;
    totals.bytesBefore += file.size;
    totals.bytesAfter += verdict.sizeAfter;
    if (verdict.action === "transcode") totals.secondsToEncode += verdict.seconds;
    if (verdict.readsPictures) totals.readingPictures++;
  }
  return totals;
}

export function chartsOf(surveyed: readonly Surveyed[]): Charts {
  const add = <Key>(counts: Map<Key, number>, key: Key, count: number): void =>
    void counts.set(key, (counts.get(key) ?? 0) + count);
  const byObstacles = new Map<Obstacles, number>();
  const byRules = new Map<Rules, number>();
  for (const { verdict, rules } of surveyed) {
    add(byObstacles, verdict.obstacles, 1);
    add(byRules, rules, 1);
  }
  const causes = new Map<string, number>();
  const unplayed = new Map<string, number>();
  for (const [obstacles, count] of byObstacles) {
    for (const cause of obstacles.causes) add(causes, cause, count);
    for (const device of obstacles.devices) add(unplayed, device, count);
  }
  const devices = new Map<string, { id: string; name: string; files: number }>();
  for (const [{ target }, count] of byRules) {
    for (const { id, name } of target) remembered(devices, id, () => ({ id, name, files: 0 })).files += count;
  }
  return {
    devices: [...devices.values()].map((device) => ({
      ...device,
      plays: device.files - (unplayed.get(device.id) ?? 0),
    })),
    causes: [...causes].map(([cause, files]) => ({ cause, files })).sort((a, b) => b.files - a.files),
  };
}
