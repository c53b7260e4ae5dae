import { basename, dirname, join } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { toOurPath } from "../../../shared/base/paths/path-map.ts";
import { clause, inTerminal, type Message, msg } from "../../../shared/base/text/message.ts";
import type { ConvertProgress, Tools } from "../../../shared/convert/pipeline/task.ts";
import type { Stream } from "../../../shared/media/info/media-info.ts";
import { type Review, withDoubtfulPictures } from "../../../shared/media/ocr/review.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { statOf } from "../../base/files/durable.ts";
import { explain } from "../../base/files/explain.ts";
import { fingerprint } from "../../base/files/identity.ts";
import { hiddenFolder } from "../../base/files/workspace.ts";
import { makeHere, workBytesOf } from "../../engine/convert/make.ts";
import { isAble, type Run } from "../../engine/convert/plan-file.ts";
import { withScratchIn } from "../../engine/convert/scratch.ts";
import type { GpuSlots } from "../../engine/ffmpeg/gpu-slots.ts";
import { relocated, sharedSettings, type WorkOrder, type WorkReport } from "./protocol.ts";

export type WorkerSetup = { tools: Tools; settings: Settings; gpus: GpuSlots };

export function placesOf({ pathMap }: Settings, order: WorkOrder): Record<"input" | "folder" | "workspace", string> {
  const [input, folder] = [toOurPath(pathMap, order.input), toOurPath(pathMap, order.folder)];
  return { input, folder, workspace: join(hiddenFolder(folder), `work.${basename(order.workspace).slice(5)}`) };
}

/** Makes and verifies one result in the agent's work folder. */
export async function runOrder(
  { tools, settings: own, gpus }: WorkerSetup,
  order: WorkOrder,
  signal: AbortSignal,
  onProgress: (progress: ConvertProgress) => void,
): Promise<WorkReport> {
  const { id, plan, request, target, knownTexts } = order;
  const { input, folder, workspace } = placesOf(own, order);
  const decline = (what: "folder" | "job", why: string | Message): WorkReport => ({
    id,
    declined: { what, ...msg`${why}` },
  });
  // The work folder's name is unique, so seeing it proves that this is the agent's own storage and not a copy.
  const [stats, shared] = await Promise.all([input, workspace].map((path) => statOf(path).catch(() => undefined)));
  if (stats?.size !== order.size || !shared) {
    const isMirror = stats?.size === order.size && folder !== dirname(input);
    const advice = msg`mount the ${isMirror ? "mirror" : "library"} there${inTerminal(", or give it --path-map")}`;
    return decline("folder", msg`does not see "${isMirror ? folder : input}" as the agent does; ${advice}`);
  }

  const hwAccel = own.hwAccel === "auto" ? (order.settings.hwAccel ?? "auto") : own.hwAccel;
  const settings = { ...own, ...sharedSettings(order.settings), hwAccel };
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
    const planned = { plan, request, source: { path: input, stats } };
    return await withScratchIn({ path: workspace }, join(folder, id), settings, async (scratch) => {
      await scratch.assertRoom(workBytesOf(plan));
      const made = await (await makeHere(run, planned, scratch.workPath)).verify();
      const fingerprints: [string, string][] = [];
      for (const { path } of made.product ? [{ path: made.product.output }, ...made.product.sidecars] : [])
        fingerprints.push([basename(path), await fingerprint((await scratch.keep({ path })).path)]);
      return { id, made: relocated(made, (path) => basename(path)), fingerprints, reviews };
    });
  } catch (thrown) {
    if (signal.aborted) return decline("job", "was stopped");
    const error = explain(thrown);
    if (
      hasCode(thrown, "EACCES", "EPERM", "EROFS") ||
      ["read-only", "unreadable", "ffmpeg-missing"].includes(error.code)
    )
      return decline("folder", msg`cannot work there: ${clause(error)}`);
    return { id, failed: error.toJSON() };
  }
}
