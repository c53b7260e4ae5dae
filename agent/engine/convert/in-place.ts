import { lstat, realpath } from "node:fs/promises";
import { dirname, join, parse, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { containerOfExtension } from "../../../shared/media/containers/containers.ts";
import type { Plan, PlanRequest } from "../../../shared/plan/planner/plan.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { exists, inTheWay } from "../../base/files/durable.ts";
import { assertUnchanged } from "../../base/files/identity.ts";
import { claimWorkspace } from "../../base/files/workspace.ts";
import { noteTrashFolder } from "../trash/expiry.ts";
import { recoverFolder } from "../trash/recover.ts";
import { swap } from "../trash/swap.ts";
import { lastSwapOf } from "../trash/undo.ts";
import type { Outcome } from "./outcome.ts";
import { type Planned, planFile, type Run } from "./plan-file.ts";
import { assertWithinWasmLimit, inheritOwnership, stage } from "./stage.ts";

/** The name is kept whenever its extension is right for the result, since a new name is a new file to an Arr. */
export function inPlaceDestination(path: string, { action, result }: Plan): string {
  const { dir, name, ext } = parse(path);
  return action === "none" || containerOfExtension(ext) === result.container
    ? path
    : join(dir, `${name}.${result.container}`);
}

export type InPlaceOptions = {
  request?: PlanRequest;
  /** The result's path, in the film's own folder. */
  destination?(path: string, plan: Plan): string;
  /** Runs once there is known to be work. Throwing leaves it undone. */
  beforeWork?(plan: Plan): Promise<void>;
  /** Runs once the result is verified, just before it takes the original's place. Throwing discards the result. */
  beforeSwap?(outcome: Outcome, resultFile: string): Promise<void>;
};

export function assertDevicesChosen({ device }: Settings): void {
  if (device !== undefined) return;
  const advice =
    'name yours with --device or in the config ("common" if you mean every device, "any" to clean tracks only)';
  throw new PlayfitError("usage", `In-place work needs devices that you chose; ${advice}.`);
}

/** Plans in-place work, and throws for anything that would stop it before it starts. */
export async function planInPlace(run: Run, path: string, options: InPlaceOptions = {}): Promise<Planned> {
  const planned = await planFile(run, path, { ...options.request, inPlace: true });
  if (planned.plan.action === "none") return planned;

  if ((await lstat(path)).isSymbolicLink()) {
    throw new PlayfitError(
      "refused",
      `It is a symbolic link, which a swap would break; convert "${await realpath(path)}" instead.`,
    );
  }
  const destination = (options.destination ?? inPlaceDestination)(path, planned.plan);
  if (destination !== path && (await exists(destination))) throw inTheWay(destination);
  assertWithinWasmLimit(run, planned.stats.size);
  return planned;
}

export async function convertInPlace(run: Run, given: string, options: InPlaceOptions = {}): Promise<Outcome> {
  await recoverFolder(dirname(resolve(given)));
  const path = await presentName(resolve(given));
  const planned = await planInPlace(run, path, options);
  const { plan, stats } = planned;
  const skipped = (idle: Plan): Outcome => ({
    status: "skipped",
    plan: idle,
    output: path,
    sidecars: [],
    warnings: [],
  });
  if (plan.action === "none") return skipped(plan);
  await options.beforeWork?.(plan);

  const workspace = await claimWorkspace(path);
  try {
    const output = (options.destination ?? inPlaceDestination)(path, plan);
    const { plan: ran, staged } = await stage(run, path, planned, output, workspace).catch(async (error: unknown) => {
      // A file that is replaced under ffmpeg makes it fail in ways that would only mislead.
      await assertUnchanged(path, stats);
      throw error;
    });
    if (!staged) return skipped(ran);
    const warnings = [...staged.warnings, ...(await inheritOwnership(staged, stats))];
    const { sidecarPaths: sidecars, encoder } = staged;
    const outcome: Outcome = { status: "done", plan: ran, output, sidecars, warnings, encoder };
    await options.beforeSwap?.(outcome, staged.result.from);
    // From here on the swap runs to its end; it takes moments, and stopping it would leave work for the next run.
    run.signal?.throwIfAborted();
    await noteTrashFolder(dirname(path));
    await swap({ source: path, sourceStats: stats, ...staged, trashDays: run.settings.trashDays, workspace });
    return outcome;
  } finally {
    await workspace.release();
  }
}

/** Repeating a command finds the film under the new extension that the first run gave it. */
export async function presentName(path: string): Promise<string> {
  if (await exists(path)) return path;
  const entry = await lastSwapOf(path);
  const renamed = entry && join(entry.folder, entry.record.result.name);
  return renamed && (await exists(renamed)) ? renamed : path;
}
