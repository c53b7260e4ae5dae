import { rename, rm, stat } from "node:fs/promises";
import { dirname, extname, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { containerOfExtension, isWritable } from "../../../shared/media/containers/containers.ts";
import type { PlanRequest } from "../../../shared/plan/planner/plan.ts";
import { exists, flushFolder, moveWithoutOverwriting } from "../../base/files/durable.ts";
import { claimWorkspace } from "../../base/files/workspace.ts";
import type { Outcome } from "./outcome.ts";
import { planFile, type Run, statVideo } from "./plan-file.ts";
import { assertWithinWasmLimit, type Staged, stage } from "./stage.ts";

/** The job of writing `output`, whose extension picks the container. */
export function outputRequest(output: string): PlanRequest {
  const container = /\.3gp$/i.test(output) ? undefined : containerOfExtension(extname(output));
  if (container && isWritable(container)) return { container, alwaysWrite: true };
  throw new PlayfitError(
    "usage",
    `playfit cannot write "${output}"; end its name with .mp4, .m4v, .mov, .mkv, .webm or .ts.`,
  );
}

export async function convertToOutput(
  run: Run,
  givenInput: string,
  givenOutput: string,
  overwrite: boolean,
  request: PlanRequest = outputRequest(givenOutput),
): Promise<Outcome> {
  const input = resolve(givenInput);
  const output = resolve(givenOutput);
  const source = await statVideo(input);
  const occupant = await stat(output).catch(() => undefined);
  if (occupant?.ino === source.ino && occupant.dev === source.dev) {
    throw new PlayfitError(
      "refused",
      "The output is the input itself; name another file, or use --in-place, which can be undone.",
    );
  }
  if (occupant?.isDirectory()) throw new PlayfitError("exists", `"${givenOutput}" is a folder; name a file.`);
  if (!overwrite && (await exists(output))) {
    throw new PlayfitError("exists", `"${givenOutput}" already exists; give --overwrite to replace it.`);
  }
  assertWithinWasmLimit(run, source.size);

  const planned = await planFile(run, input, request, output);

  const workspace = await claimWorkspace(output);
  try {
    const { plan, staged } = await stage(run, input, planned, output, workspace);
    if (!staged) throw new Error("only in-place work can end without a file");
    run.signal?.throwIfAborted();
    await place(staged, overwrite);
    return {
      status: "done",
      plan,
      output,
      sidecars: staged.sidecarPaths,
      warnings: staged.warnings,
      encoder: staged.encoder,
    };
  } finally {
    await workspace.release();
  }
}

/** The film goes last, so that whatever watches the folder finds its subtitles already there. */
async function place({ result, sidecars }: Staged, overwrite: boolean): Promise<void> {
  const placed: string[] = [];
  try {
    for (const { from, to } of sidecars) {
      await moveWithoutOverwriting(from, to);
      placed.push(to);
    }
    await (overwrite ? rename : moveWithoutOverwriting)(result.from, result.to);
  } catch (error) {
    for (const path of placed) await rm(path, { force: true });
    throw error;
  }
  await flushFolder(dirname(result.to));
}
