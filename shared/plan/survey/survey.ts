import { type IndexEntry, type Rules, type Verdict, verdictOf } from "./verdict.ts";

export type Surveyed = { file: IndexEntry; verdict: Verdict; rules: Rules };

/** Hears how far a survey is, and lets other work run meanwhile. With false, the survey is dropped. */
export type Pause = (fraction: number) => Promise<boolean>;

type Cache = { rules: Rules; verdicts: WeakMap<IndexEntry, Verdict> };

/** About a tenth of a second's worth. */
const PLANS_BETWEEN_PAUSES = 1000;
/** Beside those in use, so that going back to an earlier choice costs nothing. */
const SPARE_RULES = 4;

/**
 * Plans whole libraries, and keeps each verdict under its rules and its index entry. The planner is given nothing but
 * those two, so a kept verdict cannot be stale. A file that changes must come as a new entry.
 */
export class Surveyor {
  /** By the rules as JSON, the least recently used first. */
  private readonly caches = new Map<string, Cache>();

  /** Files of a library without rules are left out. Nothing if the survey was dropped; what it planned is kept. */
  async survey(
    files: readonly IndexEntry[],
    rulesByLibrary: ReadonlyMap<string, Rules>,
    pause: Pause,
  ): Promise<Surveyed[] | undefined> {
    const caches = new Map([...rulesByLibrary].map(([library, rules]) => [library, this.cacheFor(rules)]));
    // Each library has its own rules and those that are being tried.
    for (const key of [...this.caches.keys()].slice(0, -2 * caches.size - SPARE_RULES)) this.caches.delete(key);
    const surveyed: Surveyed[] = [];
    let planned = 0;
    for (const file of files) {
      const cache = caches.get(file.library);
      if (!cache) continue;
      let verdict = cache.verdicts.get(file);
      if (!verdict) {
        verdict = verdictOf(file, cache.rules);
        cache.verdicts.set(file, verdict);
        if (++planned % PLANS_BETWEEN_PAUSES === 0 && !(await pause(surveyed.length / files.length))) return undefined;
      }
      surveyed.push({ file, verdict, rules: cache.rules });
    }
    return surveyed;
  }

  private cacheFor(rules: Rules): Cache {
    const key = JSON.stringify(rules);
    const cache = this.caches.get(key) ?? { rules: JSON.parse(key), verdicts: new WeakMap() };
    this.caches.delete(key);
    this.caches.set(key, cache);
    return cache;
  }
}
