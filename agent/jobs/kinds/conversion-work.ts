import type { ConvertResult } from "../../../shared/convert/pipeline/make.ts";
import { afterVerifying } from "../../../shared/convert/pipeline/unverified.ts";
import { remainingWork } from "../../../shared/convert/verify/verify.ts";
import type { MediaInfo } from "../../../shared/media/info/media-info.ts";
import { isHeaderOnly, leavesFilmAlone } from "../../../shared/plan/planner/header-only.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import { arrLossesOf } from "../../../shared/stack/arr/file-fields.ts";
import { mayClone } from "../../base/files/clone.ts";
import { brokenLinks } from "../../engine/convert/broken-links.ts";
import { EditDeclined, type EditOrder, makeEdit, mayEditInPlace } from "../../engine/convert/edit.ts";
import { makeHere, workBytesOf } from "../../engine/convert/make.ts";
import { assertWithinWasmLimit, type Planned, type Run } from "../../engine/convert/plan-file.ts";
import { laneOf } from "../job.ts";
import { isWait } from "../wait.ts";
import type { ResultFilm, Results, Work } from "../work.ts";

export type ConversionWork = Work & { plan: Plan };

type Target = Pick<ResultFilm, "to" | "replaces" | "overwrites" | "ownerFrom" | "isVersion">;

type Check = (output: string) => Promise<void>;

/** `check` has the last word on a result that has been verified. */
export function workOf(run: Run, planned: Planned, target: Target, check?: Check): ConversionWork {
  const work = writingWork(run, planned, target, check);
  if (work.lane) assertWithinWasmLimit(run, planned.source.stats.size);
  return work;
}

/** Work on a film itself, which edits its header where the plan asks for no more. */
export async function replacementWork(
  run: Run,
  planned: Planned,
  target: Target,
  check?: Check,
): Promise<ConversionWork> {
  const asRewrite = (): ConversionWork => workOf(run, planned, target, check);
  const order = { input: planned.source.path, plan: planned.plan, to: target.to };
  if (!isHeaderOnly(planned.plan) || !(await isWorthTrying(run, order))) return asRewrite();
  return {
    ...writingWork(run, planned, target),
    bytes: 0,
    asRewrite,
    async make(scratch) {
      const draft = await makeHere(run, planned, scratch.workPath, async (_, task) => {
        // Reading the pictures may have changed the plan.
        if (!isHeaderOnly(task.plan)) throw new EditDeclined();
        const problemsOf = (result: MediaInfo): string[] => remainingWork(task, result);
        return makeEdit(run, { ...order, plan: task.plan, problemsOf }, scratch);
      });
      return afterVerifying(draft, (result) => resultsOf(run, planned, target, result));
    },
  };
}

/** A try that fails costs a moment, unless pictures are read before it or a worker could have begun meanwhile. */
async function isWorthTrying(run: Run, order: EditOrder): Promise<boolean> {
  const { plan, input } = order;
  const reads = plan.streams.some(({ action }) => action === "ocr");
  if (!reads && !run.elsewhere) return true;
  if (reads && run.elsewhere) {
    const { predictedFailures } = await import("../../engine/ocr/preflight.ts");
    // The reading is a worker's where the agent may not do it, or lacks the language.
    if (!run.settings.agentWorks || predictedFailures(plan, run.settings).length > 0) return false;
  }
  return leavesFilmAlone(plan) || (await mayEditInPlace(run, order)) || mayClone(input);
}

function writingWork(run: Run, planned: Planned, target: Target, check?: Check): ConversionWork {
  const { plan, source } = planned;
  const film = target.replaces?.path ?? target.to;
  const isIdle = plan.action === "refuse" || (plan.action === "none" && !planned.request.alwaysWrite);
  return {
    plan,
    run,
    lane: isIdle ? undefined : laneOf(plan.action),
    film,
    sources: [source],
    inputs: target.replaces ? [source] : [],
    replaces: target.replaces || target.overwrites ? [film] : [],
    bytes: workBytesOf(plan),
    async make({ workspace, workPath }, worker) {
      const draft = await (worker ? worker(run, planned, workspace.path) : makeHere(run, planned, workPath));
      if (isWait(draft)) return draft;
      return afterVerifying(draft, async (result) => {
        if (result.product) await check?.(result.product.output);
        const results = resultsOf(run, planned, target, result);
        const broken = result.product && target.replaces ? await brokenLinks(source.path, result.plan) : [];
        return { ...results, warnings: [...results.warnings, ...broken] };
      });
    },
  };
}

function resultsOf({ settings }: Run, { source }: Planned, target: Target, { plan, product }: ConvertResult): Results {
  if (!product) return { plan, films: [], warnings: [] };
  const { output: path, edit, sidecars, ...told } = product;
  const dateFrom = settings.keepMtime ? source.stats : undefined;
  return { plan, films: [{ ...target, path, edit, sidecars, dateFrom, losses: arrLossesOf(plan) }], ...told };
}
