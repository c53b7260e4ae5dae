import { stat } from "node:fs/promises";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { assertAttachable } from "../../../shared/convert/mux/attachments.ts";
import { describeInput, type MuxInput } from "../../../shared/convert/mux/inputs.ts";
import { type MuxPlan, muxContainer, planMux } from "../../../shared/convert/mux/plan.ts";
import type { Recipe } from "../../../shared/convert/mux/recipe.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";

/** Gives its size. */
export async function assertFile(path: string): Promise<number> {
  const stats = await stat(path);
  if (stats.isFile()) return stats.size;
  throw new PlayfitError(
    "not-video",
    `"${path}" is ${stats.isDirectory() ? "a folder" : "no regular file"}; name a file.`,
  );
}

/** Takes a recipe whose paths are absolute. */
export async function planFiles(tools: Tools, recipe: Recipe): Promise<MuxPlan> {
  if (recipe.inputs.length === 0 || !recipe.output) {
    throw new PlayfitError(
      "usage",
      "A mux needs its inputs and an output, as in: playfit mux film.mkv film.srt -o out.mkv",
    );
  }
  muxContainer(recipe.output);
  for (const path of recipe.inputs) await assertFile(path);
  for (const { path } of recipe.attachments) assertAttachable(path, await assertFile(path));
  const inputs: MuxInput[] = [];
  for (const path of recipe.inputs) inputs.push(await describeInput(tools, path));
  return planMux(recipe, inputs);
}
