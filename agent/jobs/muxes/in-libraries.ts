import { dirname } from "node:path";
import { describeInput, type MuxInput } from "../../../shared/convert/mux/inputs.ts";
import type { MuxPlan } from "../../../shared/convert/mux/plan.ts";
import { type MuxSettings, withPaths } from "../../../shared/convert/mux/settings.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import type { Library } from "../../base/config/agent-config.ts";
import { assertFile, planFiles } from "../../engine/mux/plan-files.ts";
import { locateFolder, locateName } from "../../library/locate.ts";

/** An input can lead to another file, as an .idx does to its .sub, so each read passes the gate too. */
function confined(tools: Tools, libraries: readonly Library[]): Tools {
  const read: Tools["files"]["read"] = async (path, work) =>
    tools.files.read((await locateName(libraries, path)).path, work);
  return { ...tools, files: { ...tools.files, read } };
}

export async function describeInLibrary(tools: Tools, libraries: readonly Library[], given: string): Promise<MuxInput> {
  const { path } = await locateName(libraries, given);
  await assertFile(path);
  return describeInput(confined(tools, libraries), path);
}

export async function planInLibraries(
  tools: Tools,
  libraries: readonly Library[],
  settings: MuxSettings,
): Promise<MuxPlan> {
  const located = new Map<string, string>();
  for (const given of [...settings.inputs, ...settings.attachments.map(({ path }) => path), settings.output])
    if (given) located.set(given, (await locateName(libraries, given)).path);
  const inside = withPaths(settings, (given) => located.get(given) ?? given);
  if (inside.output) await locateFolder(libraries, dirname(inside.output));
  return planFiles(confined(tools, libraries), inside);
}
