import "../../base/no-eval.ts";
import { expose } from "comlink";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import type { Target } from "../../../shared/plan/devices/target.ts";
import type { PlanAction } from "../../../shared/plan/planner/plan.ts";
import { type PlanJson, planJson } from "../../../shared/plan/planner/plan-json.ts";
import type { Policy } from "../../../shared/plan/settings/schema.ts";
import { Census, type Counted } from "../../../shared/plan/survey/census.ts";
import {
  type Charts,
  chartsOf,
  isWork,
  type Surveyed,
  survey,
  type Totals,
  totalsOf,
} from "../../../shared/plan/survey/survey.ts";
import type { Rules } from "../../../shared/plan/survey/verdict.ts";
import { planEntry } from "../../../shared/plan/survey/whole-file.ts";
import { clientAt } from "../../base/connection/client.ts";

// Holds a copy of the agent's index, and plans all of it again whenever the user tries other rules.

/** What replaces each library's own rules. */
export type WhatIf = { target?: Target; policy: Partial<Policy> };
export type Filter = { search: string; library: string; action: PlanAction | ""; cause: string; device: string };
export type FileRow = { path: string; size: number; sizeAfter: number; action: PlanAction; causes: readonly string[] };
export type Listing = { totals: Totals; rows: FileRow[] };
export type Overview = { totals: Totals; charts: Charts; withoutWhatIf: Totals };

const AS_SET: WhatIf = { policy: {} };

const api = clientAt(self.name);
let census = new Census();
let cursor = "";
let files: Counted[] = [];
let rules: { library: string; rules: string }[] = [];
let syncing: Promise<unknown> = Promise.resolve();
/** The agent's own rules, and the latest that were tried. */
let surveys = new Map<string, Surveyed[]>();

async function readAll(): Promise<void> {
  const fresh = new Census();
  let page = await api.probes({ query: { limit: LARGEST_PAGE } });
  const started = page.cursor;
  while (page.items.length > 0) {
    const next = api.probes({ query: { limit: LARGEST_PAGE, after: page.items.at(-1)?.path } });
    for (const entry of page.items) fresh.put(entry);
    page = await next;
  }
  [census, cursor] = [fresh, started];
}

async function catchUp(): Promise<void> {
  const [changes, { items }] = await Promise.all([
    api.probeChanges({ query: { cursor } }),
    api.libraryRules({ query: { limit: LARGEST_PAGE } }),
  ]);
  if (changes.known) {
    for (const entry of changes.items) census.put(entry);
    for (const path of changes.removed) census.files.delete(path);
    cursor = changes.cursor;
  } else await readAll();
  const isSame =
    changes.known &&
    changes.items.length + changes.removed.length === 0 &&
    JSON.stringify(items) === JSON.stringify(rules);
  if (isSame) return;
  files = [...census.files.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
  [rules, surveys] = [items, new Map()];
}

function surveyed(whatIf: WhatIf): Surveyed[] {
  const key = JSON.stringify(whatIf);
  const known = surveys.get(key);
  if (known) return known;
  const tried = rules.map((each): [string, Rules] => {
    const own: Rules = JSON.parse(each.rules);
    return [each.library, { ...own, target: whatIf.target ?? own.target, policy: { ...own.policy, ...whatIf.policy } }];
  });
  const fresh = survey(files, new Map(tried));
  surveys = new Map([...surveys].filter(([old]) => old === JSON.stringify(AS_SET))).set(key, fresh);
  return fresh;
}

const comparable = (text: string): string => text.normalize().toLowerCase();

function matching(whatIf: WhatIf, { search, library, action, cause, device }: Partial<Filter>): Surveyed[] {
  if (!search && !library && !action && !cause && !device) return surveyed(whatIf);
  const words = comparable(search ?? "")
    .split(/\s+/)
    .filter(Boolean);
  return surveyed(whatIf).filter(
    ({ file, verdict }) =>
      (!library || file.library === library) &&
      (!action || verdict.action === action) &&
      (!cause || verdict.obstacles.causes.includes(cause)) &&
      (!device || verdict.obstacles.devices.includes(device)) &&
      words.every((word) => comparable(file.path).includes(word)),
  );
}

const rowOf = ({ file: { path, size }, verdict: { action, sizeAfter, obstacles } }: Surveyed): FileRow => ({
  path,
  size,
  sizeAfter,
  action,
  causes: obstacles.causes,
});

const surveyor = {
  /** Fetches what has changed at the agent. */
  sync(): Promise<void> {
    const own = syncing.then(catchUp);
    syncing = own.catch(() => {});
    return own;
  },
  overview(whatIf: WhatIf, library: string): Overview {
    const all = matching(whatIf, { library });
    return { totals: totalsOf(all), charts: chartsOf(all), withoutWhatIf: totalsOf(matching(AS_SET, { library })) };
  },
  list(whatIf: WhatIf, filter: Filter, offset: number, limit: number): Listing {
    const all = matching(whatIf, filter);
    return { totals: totalsOf(all), rows: all.slice(offset, offset + limit).map(rowOf) };
  },
  /** Every file among these that a job would change, by the rules that jobs go by. */
  work(among: Filter | string[]): Listing {
    const paths = new Set(Array.isArray(among) ? among : []);
    const chosen = Array.isArray(among)
      ? surveyed(AS_SET).filter(({ file }) => paths.has(file.path))
      : matching(AS_SET, among);
    const due = chosen.filter(({ verdict }) => isWork(verdict.action));
    return { totals: totalsOf(due), rows: due.map(rowOf) };
  },
  plan(whatIf: WhatIf, path: string): PlanJson | undefined {
    const found = surveyed(whatIf).find(({ file }) => file.path === path);
    const plan = found && planEntry(found.file, found.rules);
    return plan && planJson(path, plan);
  },
};

export type Surveyor = typeof surveyor;

expose(surveyor);
