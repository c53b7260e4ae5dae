import { basename, dirname, join } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { toOurPath } from "../../../shared/base/paths/path-map.ts";
import type { Progress, Tools } from "../../../shared/convert/pipeline/task.ts";
import type { Stream } from "../../../shared/media/info/media-info.ts";
import { type Review, withDoubtfulPictures } from "../../../shared/media/ocr/review.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { statOf } from "../../base/files/durable.ts";
import { explain } from "../../base/files/explain.ts";
import { fingerprint } from "../../base/files/identity.ts";
import { hiddenFolder } from "../../base/files/workspace.ts";
import { isAble, type Run } from "../../engine/convert/plan-file.ts";
import { makeInWorkspace } from "../../engine/convert/stage.ts";
import type { GpuSlots } from "../queue/gpu-slots.ts";
import { type Report, relocated, travelling, type WorkOrder } from "./protocol.ts";

export type Bench = { tools: Tools; settings: Settings; gpus: GpuSlots };

export function placesOf({ pathMap }: Settings, order: WorkOrder): { input: string; workspace: string } {
  const input = toOurPath(pathMap, order.input);
  return { input, workspace: join(hiddenFolder(dirname(input)), `work.${basename(order.workspace).slice(5)}`) };
}

/** Makes and verifies one result in the agent's work folder. */
export async function carryOut(
  { tools, settings: own, gpus }: Bench,
  order: WorkOrder,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Report> {
  const { id, plan, request, target, knownTexts } = order;
  const { input, workspace } = placesOf(own, order);
  const decline = (what: "folder" | "job", message: string): Report => ({ id, declined: { what, message } });
  // The work folder's name is unique, so seeing it proves that this is the agent's own storage and not a copy.
  const [stats, folder] = await Promise.all([input, workspace].map((path) => statOf(path).catch(() => undefined)));
  if (stats?.size !== order.size || !folder)
    return decline(
      "folder",
      `does not see "${input}" as the agent does; mount the library there, or give it --path-map`,
    );

  const hwAccel = own.hwAccel === "auto" ? (order.settings.hwAccel ?? "auto") : own.hwAccel;
  const settings = { ...own, ...travelling(order.settings), hwAccel };
  const reviews: [Stream, Review][] = [];
  const run: Run = {
    ...tools,
    settings,
    target,
    knownTexts,
    signal,
    onProgress,
    onReview: (source, review) => reviews.push([source, withDoubtfulPictures(review)]),
    withGpu: (choices, work) => gpus.use(choices, own.jobsPerGpu, signal, work),
  };
  try {
    for (const ability of plan.needs)
      if (!(await isAble(run, ability, input, plan))) return decline("job", `has an ffmpeg that lacks ${ability}`);
    const making = { run, input, planned: { plan, request, stats }, workspace: { path: workspace } };
    const made = await makeInWorkspace({ ...making, destination: join(dirname(input), id) });
    const files = made.product ? [made.product.output, ...made.product.sidecars.map(({ path }) => path)] : [];
    const fingerprints = await Promise.all(files.map(async (path) => [basename(path), await fingerprint(path)]));
    return {
      id,
      made: relocated(made, (path) => basename(path)),
      fingerprints: fingerprints as [string, string][],
      reviews,
    };
  } catch (thrown) {
    if (signal.aborted) return decline("job", "was stopped");
    const { code, message } = explain(thrown);
    if (hasCode(thrown, "EACCES", "EPERM", "EROFS") || ["read-only", "unreadable", "ffmpeg-missing"].includes(code))
      return decline("folder", `cannot work there: ${message.replace(/\.$/, "")}`);
    return { id, failed: { code, message } };
  }
}
