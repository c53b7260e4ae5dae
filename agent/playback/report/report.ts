import { setImmediate as nextTurn } from "node:timers/promises";
import type { PlaybackFix, PlaybackReport } from "../../../shared/api/playback.ts";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import type { Play } from "../../../shared/plan/playback/play.ts";
import { causesOfPlay } from "../../../shared/plan/playback/report/faults.ts";
import { suggestVersions } from "../../../shared/plan/playback/report/suggestions.ts";
import { startOfDays, Tally } from "../../../shared/plan/playback/report/tally.ts";
import { isTestClip } from "../../../shared/plan/playback/test-clips/names.ts";
import { fixesOfFilm } from "./film-fixes.ts";
import { outcomeOf } from "./fixed.ts";
import type { Records } from "./records.ts";

/** The films that were transcoded most come first, so those past these limits matter least. */
const MOST_FILMS = 5000;
const MOST_READY = LARGEST_PAGE;
const MOST_PROBLEMS = 200;
const MOST_FIXED = 200;
const LONGEST_STRETCH_MS = 15;

/** Lets the agent answer its other callers in the middle of a long loop. */
async function* paced<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
  let since = performance.now();
  for (const item of items) {
    yield item;
    if (performance.now() - since < LONGEST_STRETCH_MS) continue;
    await nextTurn();
    since = performance.now();
  }
}

/** Gives the plays that were not direct, by film. */
async function readPlays({ reader }: Records, since: Date, tally?: Tally): Promise<Map<string, Play[]>> {
  const byFilm = new Map<string, Play[]>();
  for await (const batch of paced(reader.batchesSince(since.toISOString(), tally !== undefined))) {
    for (const { play, media } of batch) {
      if (isTestClip(play)) continue;
      tally?.add(play, causesOfPlay(play, media));
      if (play.method !== "direct") remembered(byFilm, play.film, () => []).push(play);
    }
  }
  return byFilm;
}

async function rankFixes(
  records: Records,
  films: [string, Play[]][],
): Promise<Pick<PlaybackReport, "fixes" | "moreFilms">> {
  const ready: PlaybackFix[] = [];
  const held: PlaybackFix[] = [];
  let moreFilms = films.length;
  // Of films that were transcoded as often, the latest comes first.
  const lastOf = (plays: Play[]): string => plays.at(-1)?.at ?? "";
  films.sort(([, a], [, b]) => b.length - a.length || (lastOf(a) < lastOf(b) ? 1 : -1));
  for await (const [path, plays] of paced(films.slice(0, MOST_FILMS))) {
    if (ready.length >= MOST_READY) break;
    for (const fix of fixesOfFilm(records, path, plays)) (fix.problem ? held : ready).push(fix);
    moreFilms -= 1;
  }
  const bySaves = (a: PlaybackFix, b: PlaybackFix): number => b.saves - a.saves || b.plays - a.plays;
  const shown = held.sort(bySaves).slice(0, MOST_PROBLEMS);
  const fixes = [...ready, ...shown].sort(bySaves);
  const listed = new Set(fixes.map(({ path }) => path));
  const unlisted = new Set(held.flatMap(({ path }) => (listed.has(path) ? [] : path)));
  return { fixes, moreFilms: moreFilms + unlisted.size };
}

/** The report's fixes, or only those of some films. */
export async function fixesOf(records: Records, days: number, paths?: readonly string[]): Promise<PlaybackFix[]> {
  const films = [...(await readPlays(records, startOfDays(days, new Date())))];
  const wanted = paths && new Set(paths);
  const { fixes } = await rankFixes(records, wanted ? films.filter(([path]) => wanted.has(path)) : films);
  return fixes;
}

/** Of today and the days before it. */
export async function playbackReport(records: Records, days: number): Promise<PlaybackReport> {
  const { config, jobs } = records;
  const now = new Date();
  const since = startOfDays(days, now);
  const tally = new Tally();
  const films = [...(await readPlays(records, since, tally))];
  const limited = films.flatMap(([, plays]) => plays.filter(({ rateLimited }) => rateLimited));
  const versions = config.libraries.flatMap((library) => library.versions);
  const fixed: PlaybackReport["fixed"] = [];
  for await (const job of paced(jobs.doneAfterTranscodes(since.toISOString(), MOST_FIXED))) {
    const outcome = outcomeOf(records, job);
    if (outcome) fixed.push(outcome);
  }
  return {
    recording: config.settings.recordPlayback,
    sources: records.sources,
    ...tally.totals(days, now),
    ...(await rankFixes(records, films)),
    fixed,
    suggestions: suggestVersions(
      limited.map(records.troubleOf),
      versions.map(({ target, settings }) => ({ target, cap: settings.maxTotalBitrate })),
    ),
  };
}
