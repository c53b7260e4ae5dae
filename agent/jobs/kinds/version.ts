import { realpath } from "node:fs/promises";
import { basename, extname } from "node:path";
import { difference, uniq } from "es-toolkit";
import { recipeOf, stillServes } from "../../../shared/convert/versions/recipe.ts";
import { playsAsItIs } from "../../../shared/plan/planner/as-it-is.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { isWork, type Plan, type PlanRequest } from "../../../shared/plan/planner/plan.ts";
import { hasVersionMark, leftAsVersion } from "../../../shared/plan/planner/version-mark.ts";
import type { Version } from "../../base/config/versions.ts";
import { inPlaceDestination } from "../../engine/convert/names.ts";
import { type Planned, planFile, type Run, sidecarEndings, statVideo } from "../../engine/convert/plan-file.ts";
import { assertReplaceable } from "../../engine/versions/commit.ts";
import { companionsOf } from "../../engine/versions/companions.ts";
import { entryAt } from "../../engine/versions/entries.ts";
import { claimSpot } from "../../engine/versions/folders.ts";
import { pathAt, siteOf, type VersionEntry } from "../../engine/versions/names.ts";
import { filmState, settingsKeyOf } from "../../engine/versions/state.ts";
import { openSite, refreshVersion, type SiteChange, useOriginal, writeVersion } from "../../engine/versions/write.ts";
import { describeFile } from "../../engine/versions/written.ts";
import type { VersionWork } from "../work.ts";
import { type ConversionWork, workOf } from "./conversion-work.ts";

/** Plans a version of `original`. It has no lane where the original plays, or where the version that is there will do. */
export async function planVersion(
  run: Run,
  original: string,
  asked: PlanRequest,
  version: Version & { merge?: boolean },
): Promise<ConversionWork> {
  const site = siteOf(version.place, original);
  const found = { path: original, stats: await statVideo(original) };
  const { state, entry, path: before, isLink, problem } = await filmState(version, found, await entryAt(site));
  if (problem) throw problem;
  const claim: VersionWork["claim"] = () => claimSpot(site);
  const probes = run.probes ?? new Map();
  // Only the plan that holds is shown, or a refusal.
  const onPlan = (plan: Plan): void => void (plan.action === "refuse" && !whyLeftAlone(plan) && run.onPlan?.(plan));
  const planWith = (takenSidecars?: readonly string[]): Promise<Planned> =>
    planFile({ ...run, onPlan, probes }, original, { ...asked, lean: true, takenSidecars });
  const idle = (
    planned: Planned,
    plan: Plan,
    rest?: Pick<VersionWork, "after" | "isNew" | "withoutMaking">,
  ): ConversionWork => {
    run.onPlan?.(plan);
    return {
      ...workOf(run, { ...planned, plan }, { to: original }),
      version: { before, claim, isNew: false, ...rest },
    };
  };
  const plays = ({ plan, request }: Planned): boolean =>
    plan.action === "none" || playsAsItIs({ media: plan.source, target: run.target, policy: run.settings, request });

  if (entry?.recipe && !isLink && (state === "current" || state === "unsure")) {
    // Subtitles that have come since are no reason to encode it again.
    const planned = await planWith(entry.takenSidecars);
    const isSame = !plays(planned) && stillServes(entry.recipe, recipeOf(planned.plan, run.settings));
    const withoutMaking = (): Promise<SiteChange> => refreshVersion(version, original, true);
    if (state === "current" || isSame)
      return idle(planned, asUnchanged(planned.plan), { after: before, isNew: false, withoutMaking });
  }
  const takenSidecars = await takenFor(version, original, entry);
  const planned = await planWith(takenSidecars);
  const { plan, source } = planned;
  if (hasVersionMark(plan.source)) return idle(planned, leftAsVersion(plan));
  if (plays(planned)) {
    const after = version.place.type === "mirror" ? pathAt(site, { ending: extname(original) }) : undefined;
    if (after) await assertFree(entry, after);
    const isNew = after !== undefined && (!isLink || state === "outdated");
    return idle(planned, asUnchanged(plan), { after, isNew, withoutMaking: () => useOriginal(version, original) });
  }
  if (!isWork(plan.action)) return idle(planned, plan);
  run.onPlan?.(plan);

  const to = pathAt(site, { ending: extname(inPlaceDestination(original, plan)) });
  await assertFree(entry, to);
  const planning = { recipe: recipeOf(plan, run.settings), takenSidecars, settingsKey: settingsKeyOf(version) };
  const place: VersionWork["place"] = async ({ result, sidecars }, workspace) => {
    const stage = async ({ from, to: path }: typeof result) => {
      const ending = basename(path).slice(site.stem.length);
      return { from, file: await describeFile(from, { ending, role: path === to ? "film" : "sidecar" }) };
    };
    const own = await Promise.all([...sidecars, result].map(stage));
    const { entry: old } = await openSite(version, source, workspace);
    return writeVersion({ version, source, old, own, planning, workspace });
  };
  return {
    ...workOf(run, planned, { to, ownerFrom: original, isVersion: true }),
    inputs: [{ ...source, path: await realpath(original) }],
    replaces: before ? [before] : [],
    version: { before, after: to, isNew: true, mergeWith: version.merge ? original : undefined, claim, place },
  };
}

/** What a killed run left is cleared only under the lock, and is judged then. */
async function assertFree(entry: Awaited<ReturnType<typeof entryAt>>, path: string): Promise<void> {
  if (!entry?.isUnsettled) await assertReplaceable(entry, [path]);
}

/** The original's own subtitles come along, and someone else's files beside the version stay. */
async function takenFor(version: Version, original: string, old?: VersionEntry): Promise<string[]> {
  const lower = ({ ending }: { ending: string }): string => ending.toLowerCase();
  const there = await sidecarEndings(pathAt(siteOf(version.place, original), { ending: ".version" }));
  return uniq([
    ...(await companionsOf(version, original)).map(lower),
    ...difference(there, old?.files.map(lower) ?? []),
  ]);
}

/** The plan of a job that makes nothing. */
function asUnchanged(plan: Plan): Plan {
  const { source } = plan;
  const streams = source.streams.map((each) => ({ source: each, action: "copy" as const, reasons: [], output: each }));
  return {
    action: "none",
    source,
    result: source,
    streams,
    reasons: [],
    losses: [],
    warnings: [],
    refusals: [],
    needs: [],
  };
}
