import { lstat, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { flag, inTerminal, msg, step } from "../../../shared/base/text/message.ts";
import { assertNotRefused } from "../../../shared/convert/pipeline/feasible.ts";
import { withoutWish } from "../../../shared/plan/planner/optional-encodes.ts";
import { isWork, type PlanRequest } from "../../../shared/plan/planner/plan.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { assertFinished } from "../../base/files/being-written.ts";
import { exists, inTheWay } from "../../base/files/durable.ts";
import { spelledOnDisk } from "../../base/files/letter-case.ts";
import { assertOriginal } from "../../base/files/version-record.ts";
import { inPlaceDestination } from "../../engine/convert/names.ts";
import { planIfDisc } from "../../engine/convert/plan-disc.ts";
import { planFile, type Run, statVideo } from "../../engine/convert/plan-file.ts";
import { mendIfHalfEdited } from "../../engine/trash/recover.ts";
import type { Destination } from "../work.ts";
import { type ConversionWork, replacementWork, workOf } from "./conversion-work.ts";
import { afterDiscarding, assertWorthKeeping } from "./larger-result.ts";

// The kinds convert, repack and correct differ only in what they ask of the planner.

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
  const isOfOriginal = destination.type === "replace" || destination.type === "version";
  const disc = isOfOriginal && (await planIfDisc(run, input));
  if (disc) return workOf(run, disc, { to: input });
  if (!run.previewOnly) await mendIfHalfEdited(input);
  if (isOfOriginal) await assertOriginal(input);
  // Before the probe, which would only find half a film.
  if (destination.type !== "download") await assertFinished(input);
  switch (destination.type) {
    case "replace":
      return planReplacement(run, input, request, destination);
    case "new-file":
      return planNewFile(run, input, request, destination);
    case "version":
      return (await import("./version.ts")).planVersion(run, input, request, destination.version);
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
  return replacementWork(run, planned, { to, replaces: source, ownerFrom: path }, check);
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
