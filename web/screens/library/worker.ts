import { alsoAllowing } from "../../../shared/plan/planner/loss-gist.ts";
import type { LossCount } from "../../../shared/plan/planner/loss-words.ts";
import type { LossKind } from "../../../shared/plan/settings/loss-kinds.ts";
import { withConsent } from "../../../shared/plan/survey/consent.ts";
import { explainOnPage } from "../../base/explain.ts";
import "../../base/no-eval.ts";
import { expose, wrap } from "comlink";
import pLimit from "p-limit";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import type { Target } from "../../../shared/plan/devices/target.ts";
import { isWork, type PlanAction } from "../../../shared/plan/planner/plan.ts";
import { type PlanJson, planJson } from "../../../shared/plan/planner/plan-json.ts";
import { plan } from "../../../shared/plan/planner/planner.ts";
import type { Policy } from "../../../shared/plan/settings/schema.ts";
import { type BatchPlanner, type Surveyed, Surveyor } from "../../../shared/plan/survey/survey.ts";
import { type Charts, chartsOf, type Totals, totalsOf } from "../../../shared/plan/survey/totals.ts";
import { type IndexEntry, planInput, type Rules, type Verdict } from "../../../shared/plan/survey/verdict.ts";
import { clientAt } from "../../base/connection/client.ts";
import PlannerThread from "./planner-worker.ts?worker";

// Holds a copy of the agent's index, and plans all of it again whenever the user tries other rules.

/** What replaces each library's own rules. */
export type WhatIf = { target?: Target; policy: Partial<Policy> };
export type Filter = {
  search: string;
  library: string;
  action: PlanAction | "";
  loss: LossKind | "";
  cause: string;
  device: string;
};
export type FileRow = { path: string; size: number } & Pick<
  Verdict,
  "sizeAfter" | "action" | "causes" | "losses" | "toAllow"
>;
export type Listing = { totals: Totals; total: number; items: FileRow[] };
/** A row's `toAllow` is here what its job must be allowed. The list's own is all that could be. */
export type WorkListing = Listing & { allowed: LossKind[]; toAllow: LossCount[]; leftAlone: number };
export type Overview = { totals: Totals; charts: Charts; withoutWhatIf: Totals };

const MOST_PLANNERS = 4;

function startPlanner(): BatchPlanner {
  const thread = new PlannerThread();
  // One that fails to start never answers. The page hears of an error that is reported here.
  thread.onerror = (event) => reportError(event);
  return wrap<BatchPlanner>(thread);
}

const api = clientAt(self.name);
const surveyor = new Surveyor(
  Array.from({ length: Math.min(navigator.hardwareConcurrency || 1, MOST_PLANNERS) }, startPlanner),
);
/** By path. */
let index = new Map<string, IndexEntry>();
let cursor = "";
let libraries: { library: string; rules: string }[] = [];
const inTurn = pLimit(1);
let surveysStarted = 0;
/** The last survey to finish: by the agent's own rules, and by those that were tried. */
let latest = { asSet: [] as Surveyed[], tried: [] as Surveyed[] };

async function readAll(): Promise<void> {
  const fresh = new Map<string, IndexEntry>();
  let page = await api.probes({ query: { limit: LARGEST_PAGE } });
  const started = page.cursor;
  while (page.items.length > 0) {
    for (const entry of page.items) fresh.set(entry.path, entry);
    page = await api.probes({ query: { limit: LARGEST_PAGE, after: page.items.at(-1)?.path } });
  }
  index = fresh;
  cursor = started;
}

async function catchUp(): Promise<void> {
  libraries = (await api.libraryRules({ query: { limit: LARGEST_PAGE } })).items;
  const changes = await api.probeChanges({ query: { cursor } });
  if (!changes.known) return readAll();
  for (const entry of changes.items) index.set(entry.path, entry);
  for (const path of changes.removed) index.delete(path);
  cursor = changes.cursor;
}

function rulesWith({ target, policy }: WhatIf): Map<string, Rules> {
  const entries = libraries.map(({ library, rules }): [string, Rules] => {
    const own: Rules = JSON.parse(rules);
    return [library, { ...own, target: target ?? own.target, policy: { ...own.policy, ...policy } }];
  });
  return new Map(entries);
}

const comparable = (text: string): string => text.normalize().toLowerCase();

function matching(all: Surveyed[], { search = "", library, action, loss, cause, device }: Partial<Filter>): Surveyed[] {
  const words = comparable(search).split(/\s+/).filter(Boolean);
  return all.filter(
    ({ file, verdict }) =>
      (!library || file.library === library) &&
      (!action || verdict.action === action) &&
      (!loss || verdict.losses.includes(loss) || verdict.toAllow.includes(loss)) &&
      (!cause || verdict.causes.includes(cause)) &&
      (!device || verdict.unplayedOn.includes(device)) &&
      words.every((word) => comparable(file.path).includes(word)),
  );
}

const rowOf = ({
  file: { path, size },
  verdict: { action, sizeAfter, causes, losses, toAllow },
}: Surveyed): FileRow => ({
  path,
  size,
  sizeAfter,
  action,
  causes,
  losses,
  toAllow,
});

const worker = {
  /** Fetches what has changed at the agent. */
  /** Only an error's text survives the trip to the page, so it is worded here. */
  sync: (): Promise<void> => inTurn(catchUp).catch((error: unknown) => Promise.reject(new Error(explainOnPage(error)))),
  /** Plans every file for the calls below. False if a newer survey has overtaken this one. */
  async survey(whatIf: WhatIf, onProgress: (fraction: number) => void): Promise<boolean> {
    const own = ++surveysStarted;
    const goesOn = (fraction: number): boolean => {
      onProgress(fraction);
      return own === surveysStarted;
    };
    const files = [...index.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
    const asSet = await surveyor.survey(files, rulesWith({ policy: {} }), goesOn);
    const tried = asSet && (await surveyor.survey(files, rulesWith(whatIf), goesOn));
    if (!asSet || !tried || own !== surveysStarted) return false;
    latest = { asSet, tried };
    return true;
  },
  overview(library: string): Overview {
    const all = matching(latest.tried, { library });
    return {
      totals: totalsOf(all),
      charts: chartsOf(all),
      withoutWhatIf: totalsOf(matching(latest.asSet, { library })),
    };
  },
  list(filter: Filter, { offset, limit }: { offset: number; limit: number }): Listing {
    const all = matching(latest.tried, filter);
    return { totals: totalsOf(all), total: all.length, items: all.slice(offset, offset + limit).map(rowOf) };
  },
  /** Every file among these that a job would change, by the rules that jobs go by and with these losses allowed too. */
  work(among: Filter | string[], allowed: LossKind[]): WorkListing {
    const paths = new Set(Array.isArray(among) ? among : []);
    const chosen = Array.isArray(among)
      ? latest.asSet.filter(({ file }) => paths.has(file.path))
      : matching(latest.asSet, among);
    const due = chosen.map((each) => withConsent(each, allowed)).filter(({ verdict }) => isWork(verdict.action));
    const { toAllow, awaitingConsent } = totalsOf(chosen);
    const totals = totalsOf(due);
    const leftAlone = awaitingConsent - totals.awaitingConsent;
    return { totals, total: due.length, items: due.map(rowOf), allowed, toAllow, leftAlone };
  },
  /** Of these libraries, each under a what-if of its own. It leaves the last survey as it is. */
  async totals(whatIfs: (WhatIf & { library: string })[]): Promise<Totals> {
    const rules = new Map(whatIfs.flatMap((each) => [...rulesWith(each)].filter(([root]) => root === each.library)));
    return totalsOf((await surveyor.survey([...index.values()], rules, () => true)) ?? []);
  },
  plan(whatIf: WhatIf, path: string, allowed: LossKind[] = []): PlanJson | undefined {
    const file = index.get(path);
    const rules = file && rulesWith(whatIf).get(file.library);
    const input = rules && planInput(file, rules);
    return input && planJson(path, plan(input.media, input.target, alsoAllowing(input.policy, allowed), input.request));
  },
};

export type LibraryWorker = typeof worker;

expose(worker);
