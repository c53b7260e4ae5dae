import type { Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { assertAttachable } from "../../../shared/convert/mux/attachments.ts";
import { describeInput, type MuxInput } from "../../../shared/convert/mux/inputs.ts";
import { type MuxPlan, muxContainer, planMux } from "../../../shared/convert/mux/plan.ts";
import type { MuxSettings } from "../../../shared/convert/mux/settings.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import { assertNotHalfEdited } from "../../base/files/half-edited.ts";
import type { FileState } from "../../base/files/identity.ts";
import type { Run } from "../convert/plan-file.ts";
import { probeOnce } from "../convert/probe-once.ts";

export async function assertFile(path: string): Promise<Stats> {
  const stats = await stat(path);
  await assertNotHalfEdited(path);
  if (stats.isFile()) return stats;
  throw new PlayfitError(
    "not-video",
    `"${path}" is ${stats.isDirectory() ? "a folder" : "no regular file"}; name a file.`,
  );
}

/** Takes settings whose paths are absolute. */
export async function planFiles(tools: Tools & Pick<Run, "probes">, settings: MuxSettings): Promise<MuxPlan> {
  if (settings.inputs.length === 0 || !settings.output) {
    throw new PlayfitError(
      "usage",
      "A mux needs its inputs and an output, as in: playfit mux film.mkv film.srt -o out.mkv",
    );
  }
  muxContainer(settings.output);
  const sources: FileState[] = [];
  for (const path of settings.inputs) sources.push({ path, stats: await assertFile(path) });
  for (const { path } of settings.attachments) assertAttachable(path, (await assertFile(path)).size);
  const inputs: MuxInput[] = [];
  for (const source of sources)
    inputs.push(await probeOnce(tools.probes, source, () => describeInput(tools, source.path)));
  return planMux(settings, inputs);
}
