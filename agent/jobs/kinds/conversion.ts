import { lstat, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { flag, inTerminal, msg, step } from "../../../shared/base/text/message.ts";
import { assertNotRefused } from "../../../shared/convert/pipeline/feasible.ts";
import type { ConvertResult } from "../../../shared/convert/pipeline/make.ts";
import { afterVerifying } from "../../../shared/convert/pipeline/unverified.ts";
import { withoutWish } from "../../../shared/plan/planner/optional-encodes.ts";
import { isWork, type Plan, type PlanRequest } from "../../../shared/plan/planner/plan.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { arrLossesOf } from "../../../shared/stack/arr/file-fields.ts";
import { assertFinished } from "../../base/files/being-written.ts";
import { exists, inTheWay } from "../../base/files/durable.ts";
import { spelledOnDisk } from "../../base/files/letter-case.ts";
import { bytesOf, makeHere } from "../../engine/convert/make.ts";
import { inPlaceDestination } from "../../engine/convert/names.ts";
import { planIfDisc } from "../../engine/convert/plan-disc.ts";
import { assertWithinWasmLimit, type Planned, planFile, type Run, statVideo } from "../../engine/convert/plan-file.ts";
import { laneOf } from "../job.ts";
import { isWait } from "../wait.ts";
import type { Destination, ResultFilm, Results, Work } from "../work.ts";
import { afterDiscarding, assertWorthKeeping } from "./larger-result.ts";

// The kinds convert, repack and correct differ only in what they ask of the planner.

type ConversionWork = Work & { plan: Plan };

export function assertDevicesChosen({ device }: Settings): void {
  if (device !== undefined) return;
  const more = inTerminal(' or in the config ("common" if you mean every device, "any" to clean tracks only)');
  throw new PlayfitError(
    "usage",
    msg`In-place work needs devices that you chose; name yours with ${flag("device")}${more}.`,
  );
}

/** Plans a conversion, and throws for anything that would stop it before it starts. */
export async function planConversion(
  run: Run,
  input: string,
  request: PlanRequest,
  destination: Destination,
): Promise<ConversionWork> {
  const disc = destination.type === "replace" && (await planIfDisc(run, input));
  if (disc) return workOf(run, disc, { to: input });
  // Before the probe, which would only find half a film.
  if (destination.type !== "download") await assertFinished(input);
  switch (destination.type) {
    case "replace":
      return planReplacement(run, input, request, destination);
    case "new-file":
      return planNewFile(run, input, request, destination);
    case "download": {
      const stem = join(destination.folder, "result");
      const planned = await planFile(run, input, { ...request, alwaysWrite: true }, stem);
      assertNotRefused(planned.plan);
      return workOf(run, planned, { to: `${stem}.${planned.plan.result.container}` });
    }
  }
}

async function planReplacement(
  given: Run,
  path: string,
  request: PlanRequest,
  { rename = inPlaceDestination, mayGrow, discarded }: Extract<Destination, { type: "replace" }>,
): Promise<ConversionWork> {
  const run = discarded
    ? { ...given, settings: withoutWish(given.settings, discarded.wish), onPlan: undefined }
    : given;
  const planned = await planFile(run, path, { ...request, inPlace: true });
  if (discarded) {
    planned.plan = afterDiscarding(planned.plan, discarded);
    given.onPlan?.(planned.plan);
  }
  const { plan, source } = planned;
  if (!isWork(plan.action)) return workOf(run, planned, { to: path });

  if ((await lstat(path)).isSymbolicLink()) {
    throw new PlayfitError(
      "refused",
      `It is a symbolic link, which a swap would break; convert "${await realpath(path)}" instead.`,
    );
  }
  // Where the disk ignores letter case, a name that differs only in that is the film's own.
  const to = await spelledOnDisk(rename(path, plan));
  if (to !== path && (await exists(to))) throw inTheWay(to);
  const check = mayGrow ? undefined : (output: string): Promise<void> => assertWorthKeeping(run, planned, output);
  return workOf(run, planned, { to, replaces: source, ownerFrom: path }, check);
}

async function planNewFile(
  run: Run,
  input: string,
  request: PlanRequest,
  { path: given, overwrite, keepsOwner, retire }: Extract<Destination, { type: "new-file" }>,
): Promise<ConversionWork> {
  const to = await spelledOnDisk(resolve(given));
  const stats = await statVideo(input);
  const occupant = await stat(to).catch(() => undefined);
  if (to === input || (occupant?.ino === stats.ino && occupant.dev === stats.dev)) {
    const orInPlace = inTerminal(", or use --in-place, which can be undone");
    throw new PlayfitError("refused", msg`The output is the input itself; name another file${orInPlace}.`);
  }
  if (occupant?.isDirectory()) throw new PlayfitError("exists", `"${given}" is a folder; name a file.`);
  const overwrites = await exists(to);
  if (overwrites && !overwrite)
    throw new PlayfitError("exists", msg`"${given}" already exists; ${step("overwrite")} to replace it.`);

  const planned = await planFile(run, input, { ...request, alwaysWrite: true }, to);
  const target = { to, overwrites, ownerFrom: keepsOwner ? input : undefined };
  return { ...workOf(run, planned, target), retire: retire && { ...retire, source: planned.source } };
}

type Target = Pick<ResultFilm, "to" | "replaces" | "overwrites" | "ownerFrom">;

/** `check` has the last word on a result that has been verified. */
function workOf(run: Run, planned: Planned, target: Target, check?: (output: string) => Promise<void>): ConversionWork {
  const { plan, source } = planned;
  const resultsOf = async ({ plan: ran, product }: ConvertResult): Promise<Results> => {
    if (!product) return { plan: ran, films: [], warnings: [] };
    const { output: path, sidecars, warnings, encoder } = product;
    await check?.(path);
    const dateFrom = run.settings.keepMtime ? source.stats : undefined;
    return { plan: ran, films: [{ ...target, path, sidecars, dateFrom, losses: arrLossesOf(ran) }], warnings, encoder };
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
    bytes: bytesOf(plan),
    async make({ workspace, workPath }, worker) {
      const draft = await (worker ? worker(run, planned, workspace.path) : makeHere(run, planned, workPath));
      return isWait(draft) ? draft : afterVerifying(draft, resultsOf);
    },
  };
}
