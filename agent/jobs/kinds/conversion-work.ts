import type { ConvertResult } from "../../../shared/convert/pipeline/make.ts";
import { afterVerifying } from "../../../shared/convert/pipeline/unverified.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import { arrLossesOf } from "../../../shared/stack/arr/file-fields.ts";
import { brokenLinks } from "../../engine/convert/broken-links.ts";
import { makeHere, roomFor } from "../../engine/convert/make.ts";
import { assertWithinWasmLimit, type Planned, type Run } from "../../engine/convert/plan-file.ts";
import { laneOf } from "../job.ts";
import { isWait } from "../wait.ts";
import type { ResultFilm, Results, Work } from "../work.ts";

export type ConversionWork = Work & { plan: Plan };

type Target = Pick<ResultFilm, "to" | "replaces" | "overwrites" | "ownerFrom" | "isVersion">;

/** `check` has the last word on a result that has been verified. */
export function workOf(
  run: Run,
  planned: Planned,
  target: Target,
  check?: (output: string) => Promise<void>,
): ConversionWork {
  const { plan, source } = planned;
  const resultsOf = async ({ plan: ran, product }: ConvertResult): Promise<Results> => {
    if (!product) return { plan: ran, films: [], warnings: [] };
    const { output: path, sidecars, ...told } = product;
    await check?.(path);
    if (target.replaces) told.warnings = [...told.warnings, ...(await brokenLinks(source.path, ran))];
    const dateFrom = run.settings.keepMtime ? source.stats : undefined;
    return { plan: ran, films: [{ ...target, path, sidecars, dateFrom, losses: arrLossesOf(ran) }], ...told };
  };
  const film = target.replaces?.path ?? target.to;
  const isIdle = plan.action === "refuse" || (plan.action === "none" && !planned.request.alwaysWrite);
  if (!isIdle) assertWithinWasmLimit(run, source.stats.size);
  return {
    plan,
    run,
    lane: isIdle ? undefined : laneOf(plan.action),
    film,
    sources: [source],
    inputs: target.replaces ? [source] : [],
    replaces: target.replaces || target.overwrites ? [film] : [],
    bytes: roomFor(plan),
    async make({ workspace, workPath }, worker) {
      const draft = await (worker ? worker(run, planned, workspace.path) : makeHere(run, planned, workPath));
      return isWait(draft) ? draft : afterVerifying(draft, resultsOf);
    },
  };
}
