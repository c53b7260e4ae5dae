import { dirname } from "node:path";
import { describeInput, type MuxInput } from "../../../shared/convert/mux/inputs.ts";
import type { MuxPlan } from "../../../shared/convert/mux/plan.ts";
import { type Recipe, withPaths } from "../../../shared/convert/mux/recipe.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import { assertFile, planFiles } from "../../engine/mux/plan-files.ts";
import { locateFolder, locateName } from "../../library/locate.ts";
import type { Context } from "../context.ts";

/** An input can lead to another file, as an .idx does to its .sub, so each read passes the gate too. */
function confined({ tools, config }: Context): Tools {
  const read: Tools["files"]["read"] = async (path, work) =>
    tools.files.read((await locateName(config.libraries, path)).path, work);
  return { ...tools, files: { ...tools.files, read } };
}

export async function describeInLibrary(context: Context, given: string): Promise<MuxInput> {
  const { path } = await locateName(context.config.libraries, given);
  await assertFile(path);
  return describeInput(confined(context), path);
}

export async function planInLibraries(context: Context, recipe: Recipe): Promise<MuxPlan> {
  const { libraries } = context.config;
  const located = new Map<string, string>();
  for (const given of [...recipe.inputs, ...recipe.attachments.map(({ path }) => path), recipe.output])
    if (given) located.set(given, (await locateName(libraries, given)).path);
  const inside = withPaths(recipe, (given) => located.get(given) ?? given);
  if (inside.output) await locateFolder(libraries, dirname(inside.output));
  return planFiles(confined(context), inside);
}
