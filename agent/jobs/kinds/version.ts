import { realpath } from "node:fs/promises";
import { basename, extname } from "node:path";
import { recipeOf, stillServes } from "../../../shared/convert/versions/recipe.ts";
import { playsAsItIs } from "../../../shared/plan/planner/as-it-is.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { emptyDraft, isWork, type Plan, type PlanRequest } from "../../../shared/plan/planner/plan.ts";
import { hasVersionMark, leftAsVersion } from "../../../shared/plan/planner/version-mark.ts";
import type { Version } from "../../base/config/versions.ts";
import { inPlaceDestination } from "../../engine/convert/names.ts";
import { type Planned, planFile, type Run, statVideo } from "../../engine/convert/plan-file.ts";
import type { Move } from "../../engine/trash/swap.ts";
import { assertReplaceable, type Staged } from "../../engine/versions/commit.ts";
import { entryAt } from "../../engine/versions/entries.ts";
import { claimSpot } from "../../engine/versions/folders.ts";
import { pathAt, type Site, siteOf } from "../../engine/versions/names.ts";
import {
  isOfOtherRelease,
  lacksPlannedText,
  type Planning,
  plannedNow,
  takenSidecarsOf,
} from "../../engine/versions/planning.ts";
import { filmState, type VersionStanding } from "../../engine/versions/state.ts";
import { openSite, refreshVersion, useOriginal, writeVersion } from "../../engine/versions/write.ts";
import { describeFile } from "../../engine/versions/written.ts";
import type { VersionWork } from "../work.ts";
import { type ConversionWork, workOf } from "./conversion-work.ts";

type Task = VersionStanding & {
  run: Run;
  asked: PlanRequest;
  original: string;
  version: Version & { merge?: boolean };
  site: Site;
};

/** Plans a version of `original`. It has no lane where the original plays, or where the version that is there will do. */
export async function planVersion(
  given: Run,
  original: string,
  asked: PlanRequest,
  version: Task["version"],
): Promise<ConversionWork> {
  const run = { ...given, probes: given.probes ?? new Map() };
  const site = siteOf(version.place, original);
  const standing = await filmState(version, { path: original, stats: await statVideo(original) }, await entryAt(site));
  const task = { ...standing, run, asked, original, version, site };
  const kept = await keepingWork(task);
  if (kept) return kept;

  const takenSidecars = await takenSidecarsOf(version, original, task.entry);
  const planned = await planLean(task, original, takenSidecars);
  const { plan } = planned;
  if (hasVersionMark(plan.source)) return idleWork(task, planned, leftAsVersion(plan));
  if (plays(run, planned)) return originalWork(task, planned);
  if (!isWork(plan.action)) return idleWork(task, planned, plan);
  return makingWork(task, planned, { ...plannedNow(version), recipe: recipeOf(plan, run.settings), takenSidecars });
}

/** Of its plans, only the one that holds is shown, or a refusal. */
function planLean({ run, asked }: Task, path: string, takenSidecars?: readonly string[]): Promise<Planned> {
  const onPlan = (plan: Plan): void => void (plan.action === "refuse" && !whyLeftAlone(plan) && run.onPlan?.(plan));
  return planFile({ ...run, onPlan }, path, { ...asked, lean: true, takenSidecars });
}

const plays = ({ target, settings }: Run, { plan, request }: Planned): boolean =>
  plan.action === "none" || playsAsItIs({ media: plan.source, target, policy: settings, request });

/** Where the version that is there is what would be made now. */
async function keepingWork(task: Task): Promise<ConversionWork | undefined> {
  const { run, version, original, entry, state, path } = task;
  if (!entry?.recipe || !path || (state !== "current" && state !== "unsure")) return undefined;
  // Subtitles that have come since are no reason to make it again.
  const lacksText = await lacksPlannedText(version, original, entry);
  const takenSidecars = lacksText ? await takenSidecarsOf(version, original, entry) : entry.takenSidecars;
  const planned = await planLean(task, original, takenSidecars);
  const keep = (replanned?: Planning): ConversionWork =>
    idleWork(task, planned, asUnchanged(planned.plan), {
      after: path,
      withoutMaking: () => refreshVersion(version, original, replanned),
    });
  if (state === "current" && !lacksText) return keep();
  if (plays(run, planned)) return undefined;
  const recipe = recipeOf(planned.plan, run.settings);
  if (stillServes(entry.recipe, recipe)) return keep({ ...plannedNow(version), takenSidecars });
  // A release may choose otherwise, and that is not worth an encode while the version plays.
  const staysAsItPlays = !lacksText && isOfOtherRelease(version, entry) && plays(run, await planLean(task, path));
  return staysAsItPlays ? keep({ ...plannedNow(version), recipe }) : undefined;
}

async function originalWork(task: Task, planned: Planned): Promise<ConversionWork> {
  const { version, original, site, isLink, state } = task;
  const after = version.place.type === "mirror" ? pathAt(site, { ending: extname(original) }) : undefined;
  if (after) await assertFree(task, after);
  const isNew = after !== undefined && (!isLink || state === "outdated");
  const withoutMaking: VersionWork["withoutMaking"] = () => useOriginal(version, original);
  return idleWork(task, planned, asUnchanged(planned.plan), { after, isNew, withoutMaking });
}

async function makingWork(task: Task, planned: Planned, planning: Planning): Promise<ConversionWork> {
  const { run, version, original, site, path: before } = task;
  const { plan, source } = planned;
  run.onPlan?.(plan);
  const after = pathAt(site, { ending: extname(inPlaceDestination(original, plan)) });
  await assertFree(task, after);
  const stage = async ({ from, to }: Move): Promise<Staged> => {
    const ending = basename(to).slice(site.stem.length);
    return { from, file: await describeFile(from, { ending, role: to === after ? "film" : "sidecar" }) };
  };
  const place: VersionWork["place"] = async ({ result, sidecars }, workspace) => {
    const own = await Promise.all([...sidecars, result].map(stage));
    const { entry: old } = await openSite(version, source, workspace);
    return writeVersion({ version, source, old, own, planning, workspace });
  };
  const mergeWith = version.merge ? original : undefined;
  return {
    ...workOf(run, planned, { to: after, ownerFrom: original, isVersion: true }),
    inputs: [{ ...source, path: await realpath(original) }],
    replaces: before ? [before] : [],
    version: { before, after, isNew: true, mergeWith, claim: () => claimSpot(site), place },
  };
}

function idleWork(task: Task, planned: Planned, plan: Plan, rest?: Partial<VersionWork>): ConversionWork {
  const { run, original, path: before } = task;
  run.onPlan?.(plan);
  return { ...workOf(run, { ...planned, plan }, { to: original }), version: { before, isNew: false, ...rest } };
}

/** Said before the work, and again under the lock, which is when a killed run's files are judged. */
async function assertFree({ problem, entry }: Task, path: string): Promise<void> {
  if (problem) throw problem;
  if (!entry?.isUnsettled) await assertReplaceable(entry, [path]);
}

/** The plan of a job that makes nothing. */
function asUnchanged({ source }: Plan): Plan {
  const streams = source.streams.map((each) => ({ source: each, action: "copy" as const, reasons: [], output: each }));
  return { ...emptyDraft(), action: "none", source, result: source, streams, reasons: [], losses: [] };
}
