import { chunk } from "es-toolkit";
import { remembered } from "../../base/text/remember.ts";
import { type IndexEntry, type Rules, type Verdict, verdictOf } from "./verdict.ts";

export type Surveyed = { file: IndexEntry; verdict: Verdict; rules: Rules };

/** `rules` is JSON. It may run on another thread. */
export type BatchPlanner = (files: IndexEntry[], rules: string) => Promise<Verdict[]>;

type Cache = { key: string; rules: Rules; verdicts: WeakMap<IndexEntry, Verdict> };

/** Under a tenth of a second's worth. */
const BATCH_SIZE = 500;
/** Beside those in use, so that going back to an earlier choice costs nothing. */
const SPARE_RULES = 4;

let last: { text: string; rules: Rules } | undefined;

export const planBatch: BatchPlanner = async (files, text) => {
  // The planner keeps the devices' answers for as long as it is given the same objects.
  if (last?.text !== text) last = { text, rules: JSON.parse(text) };
  const { rules } = last;
  // Thousands of files share a few lists of devices and losses, and a list that is shared crosses to another thread only once.
  const lists = new Map<string, readonly string[]>();
  const shared = <List extends readonly string[]>(list: List): List =>
    remembered(lists, list.join(), () => list) as List;
  return files.map((file) => {
    const verdict = verdictOf(file, rules);
    const { unplayedOn, losses, toAllow } = verdict;
    return { ...verdict, unplayedOn: shared(unplayedOn), losses: shared(losses), toAllow: shared(toAllow) };
  });
};

/**
 * Plans whole libraries, and keeps each verdict under its rules and its index entry. The planner is given nothing but
 * those two, so a kept verdict cannot be stale. A file that changes must come as a new entry.
 */
export class Surveyor {
  /** By the rules as JSON, the least recently used first. */
  private readonly caches = new Map<string, Cache>();

  constructor(private readonly planners = [planBatch]) {}

  /**
   * Files of a library without rules are left out. `goesOn` hears how far it is, and with false the survey is dropped:
   * it gives nothing, and what it has planned is kept.
   */
  async survey(
    files: readonly IndexEntry[],
    rulesByLibrary: ReadonlyMap<string, Rules>,
    goesOn: (fraction: number) => boolean,
  ): Promise<Surveyed[] | undefined> {
    const caches = new Map([...rulesByLibrary].map(([library, rules]) => [library, this.cacheFor(rules)]));
    // Each library has its own rules and those that are being tried.
    for (const key of [...this.caches.keys()].slice(0, -2 * caches.size - SPARE_RULES)) this.caches.delete(key);
    const batches = [...new Set(caches.values())].flatMap((cache) => {
      const due = files.filter((file) => caches.get(file.library) === cache && !cache.verdicts.has(file));
      return chunk(due, BATCH_SIZE).map((entries) => ({ cache, entries }));
    });
    const total = batches.length;
    const work = async (planner: BatchPlanner): Promise<void> => {
      for (let batch = batches.shift(); batch; batch = batches.shift()) {
        const { cache, entries } = batch;
        const verdicts = await planner(entries, cache.key);
        for (const [at, entry] of entries.entries()) cache.verdicts.set(entry, verdicts[at] as Verdict);
        if (batches.length > 0 && !goesOn(1 - batches.length / total)) return;
      }
    };
    await Promise.all(this.planners.map(work));
    if (batches.length > 0) return undefined;
    return files.flatMap((file) => {
      const cache = caches.get(file.library);
      return cache ? { file, verdict: cache.verdicts.get(file) as Verdict, rules: cache.rules } : [];
    });
  }

  private cacheFor(rules: Rules): Cache {
    const key = JSON.stringify(rules);
    const cache = this.caches.get(key) ?? { key, rules, verdicts: new WeakMap() };
    this.caches.delete(key);
    this.caches.set(key, cache);
    return cache;
  }
}
