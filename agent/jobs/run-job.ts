import { setTimeout as sleep } from "node:timers/promises";
import { difference } from "es-toolkit";
import { hasCode } from "../../shared/base/errors.ts";
import type { Unverified } from "../../shared/convert/pipeline/unverified.ts";
import type { Plan } from "../../shared/plan/planner/plan.ts";
import { closeToStrangers } from "../base/files/access.ts";
import { assertFinished, assertNotGrown, assertStaysFinished } from "../base/files/being-written.ts";
import { assertUnchanged, type FileState } from "../base/files/identity.ts";
import { EditDeclined } from "../engine/convert/edit.ts";
import { type Scratch, withScratch } from "../engine/convert/scratch.ts";
import { retire } from "../engine/trash/retire.ts";
import type { Notifier } from "../integrations/services/notifier.ts";
import { isEditInPlace, place, preparePlacements } from "./place.ts";
import { isWait, VIEWER_POLL_MS, type Wait, waitFor } from "./wait.ts";
import type { Delegate, Outcome, ResultFilm, Results, Work } from "./work.ts";

// Every change to a film goes through these stages, whether the queue, a command or a drop-in asked for it.

/** The parts of a job that differ between the queue and a command. */
export type Runner = {
  /** Reads the files and decides, by the job's kind. It changes no film. */
  plan(): Promise<Work | Wait>;
  /** Gives the work its turn, perhaps on another machine. */
  admit?(work: Work): Promise<{ worker?: Delegate } | Wait>;
  /** Hears that a finished result must wait. */
  onWait(wait: Wait): void;
  /** Stores the outcome before any file moves, so that after a crash the files tell whether it came about. */
  beforeCommit?(outcome: Outcome): Promise<void> | void;
  afterCommit?(): Promise<unknown>;
  /** Absent where no Arr or media server is to be told. */
  notifier?: Notifier;
  /** What the agent puts in the trash, only the agent's settings govern. */
  isAgent?: boolean;
};

export async function runJob(runner: Runner): Promise<Outcome | Wait> {
  const work = await runner.plan();
  if (isWait(work)) return work;
  if (!work.lane) return withoutMaking(runner, work);
  try {
    return await carryOut(runner, work);
  } catch (error) {
    const isDeclined = error instanceof EditDeclined || hasCode(error, "verification-failed");
    // A rewrite is admitted anew, since it needs room, and may go to a worker.
    if (work.asRewrite && isDeclined) return carryOut(runner, work.asRewrite());
    throw error;
  }
}

async function carryOut(runner: Runner, work: Work): Promise<Outcome | Wait> {
  const admitted = await admit(runner, work);
  if (isWait(admitted)) return admitted;

  const makeAndCommit = async (scratch: Scratch): Promise<Outcome | Wait> => {
    const draft = await make(work, scratch, admitted.worker);
    if (isWait(draft)) return draft;
    const results = await verify(work, scratch, draft);
    if (results.films.length === 0) return skipped(work, results.plan);
    return commit(runner, work, scratch, results);
  };
  const outcome = await withScratch(work.film, work.run.settings, makeAndCommit, work.version?.claim);

  if (outcome.status === "done") await notify(runner);
  return outcome;
}

async function withoutMaking({ notifier }: Runner, work: Work): Promise<Outcome> {
  const versionChange = await work.version?.withoutMaking?.();
  if (versionChange && (versionChange.isNew || versionChange.before !== versionChange.after)) {
    await notifier?.holdVersion({ before: versionChange.before, after: versionChange.after });
    notifier?.release();
  }
  const outcome = skipped(work, work.plan);
  return versionChange ? { ...outcome, output: versionChange.after ?? outcome.output, versionChange } : outcome;
}

async function admit(runner: Runner, work: Work): Promise<{ worker?: Delegate } | Wait> {
  return (await waitForViewers(runner, work)) ?? (await runner.admit?.(work)) ?? {};
}

async function make(work: Work, scratch: Scratch, worker?: Delegate): Promise<Unverified<Results> | Wait> {
  await scratch.assertRoom(work.bytes);
  await closeToStrangers(scratch.workspace.path, pathsOf(work.sources));
  return onSameInputs(work, work.make(scratch, worker));
}

/** Gives results that have passed their checks, and that lie flushed on the film's own disk. */
async function verify(work: Work, scratch: Scratch, draft: Unverified<Results>): Promise<Results> {
  // The disk catches up meanwhile. It reports a failed write only once, so that answer counts too.
  const flushing = draft.written && scratch.flushEarly(draft.written);
  const results = await onSameInputs(work, draft.verify()).finally(() => flushing);
  const films: ResultFilm[] = [];
  for (const film of results.films) {
    const kept = isEditInPlace(film) ? film : await scratch.keep(film);
    films.push({ ...kept, sidecars: await Promise.all(film.sidecars.map(scratch.keep)) });
  }
  return { ...results, films };
}

/** All that must follow the change is on disk before the change is made, so no crash can fall between the two. */
async function commit(runner: Runner, work: Work, { workspace }: Scratch, results: Results): Promise<Outcome> {
  const { signal, settings } = work.run;
  for (let wait = await waitForViewers(runner, work); wait; wait = await waitForViewers(runner, work)) {
    runner.onWait(wait);
    await sleep(VIEWER_POLL_MS, undefined, { signal });
  }
  for (const source of work.sources) await assertStaysFinished(source, signal);
  for (const path of difference(work.replaces, pathsOf(work.sources))) await assertFinished(path);
  const { placements, outcome } = await preparePlacements(results, pathsOf(work.sources), workspace);
  await runner.beforeCommit?.(outcome);
  const { notifier } = runner;
  await (work.version ? notifier?.holdVersion(work.version) : notifier?.hold(placements.map(({ change }) => change)));
  // From here on it runs to its end: that takes moments, and stopping would leave work for the next run.
  signal?.throwIfAborted();
  const keeper = { trashDays: settings.trashDays, isAgent: runner.isAgent === true };
  const [first] = placements;
  await (work.version?.place && first ? work.version.place(first, workspace) : place(placements, keeper, workspace));
  if (work.retire) {
    const { onFailure, ...original } = work.retire;
    const retiring = retire({ ...original, successor: outcome.output, keeper, workspace });
    await (onFailure ? retiring.catch(onFailure) : retiring);
  }
  return outcome;
}

/** Comes once the lock is given up, since an Arr's scan would else meet the work files. */
async function notify({ afterCommit, notifier }: Runner): Promise<void> {
  await afterCommit?.();
  notifier?.release();
}

async function waitForViewers({ notifier }: Runner, { run, replaces }: Work): Promise<Wait | undefined> {
  if (!run.settings.waitWhilePlaying || replaces.length === 0) return undefined;
  const isFree = async (): Promise<boolean> => !(await notifier?.isPlaying(replaces));
  return (await isFree()) ? undefined : waitFor("playing", "Someone is playing it", isFree);
}

/** A file that is replaced under ffmpeg makes it fail in ways that would only mislead, so that is said first. */
function onSameInputs<Result>({ sources, inputs }: Work, step: Promise<Result>): Promise<Result> {
  return step.finally(async () => {
    for (const source of sources) await assertNotGrown(source);
    for (const { path, stats } of inputs) await assertUnchanged(path, stats);
  });
}

const pathsOf = (files: FileState[]): string[] => files.map(({ path }) => path);

function skipped({ film }: Work, plan?: Plan): Outcome {
  return { status: "skipped", plan, output: film, films: [], sidecars: [], warnings: [] };
}
