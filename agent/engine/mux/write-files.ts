import type { Stats } from "node:fs";
import { readdir, realpath, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { assertMuxable, MOST_PARTS, type MuxPlan, outputName } from "../../../shared/convert/mux/plan.ts";
import { runMux } from "../../../shared/convert/mux/run.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { flushFile, flushFolder, moveWithoutOverwriting, statOf } from "../../base/files/durable.ts";
import { assertUnchanged } from "../../base/files/identity.ts";
import { claimWorkspace, type Workspace } from "../../base/files/workspace.ts";
import type { Run } from "../convert/plan-file.ts";
import { assertWithinWasmLimit, flushedCopy, inheritOwnership, withScratch } from "../convert/stage.ts";
import { noteTrashFolder } from "../trash/expiry.ts";
import { recoverFolder } from "../trash/recover.ts";
import { type Move, swap } from "../trash/swap.ts";

export type MuxOutcome = {
  outputs: string[];
  /** The outputs that took a file's place. Each such file is in the trash, and `undo` brings it back. */
  replaced: string[];
  warnings: Warning[];
};

/** The files that have a name which the mux may write. Throws if it must not replace them. */
export async function occupantsOf(plan: MuxPlan, overwrite: boolean): Promise<Map<string, Stats>> {
  const folder = dirname(plan.recipe.output);
  const present = new Set((await readdir(folder)).map((name) => name.normalize().toLowerCase()));
  const names = Array.from({ length: plan.split ? MOST_PARTS : 1 }, (_, part) => basename(outputName(plan, part)));
  const occupants = new Map<string, Stats>();
  for (const name of names.filter((each) => present.has(each.normalize().toLowerCase()))) {
    const stats = await statOf(join(folder, name));
    if (!stats) continue;
    if (!stats.isFile())
      throw new PlayfitError("exists", `"${name}" is a folder or a link; give the output another name.`);
    if (!overwrite) {
      throw new PlayfitError(
        "exists",
        `"${name}" already exists; give --overwrite to replace it, which can be undone.`,
      );
    }
    occupants.set(join(folder, name), stats);
  }
  return occupants;
}

export async function writeFiles(run: Run, plan: MuxPlan, overwrite: boolean): Promise<MuxOutcome> {
  const { output, inputs } = plan.recipe;
  assertMuxable(plan);
  assertWithinWasmLimit(run, plan.result.size);
  await recoverFolder(dirname(output));
  const occupants = await occupantsOf(plan, overwrite);
  const sources = await Promise.all(
    inputs.map(async (path) => ({ path: await realpath(path), stats: await stat(path) })),
  );
  const assertSameSources = async (): Promise<void> => {
    for (const { path, stats } of sources) await assertUnchanged(path, stats);
  };

  const workspace = await claimWorkspace(output);
  try {
    // The whole result stays until its parts are written.
    const bytes = plan.result.size * (plan.split ? 2 : 1);
    const { moves, warnings } = await withScratch(run, output, bytes, workspace, async (workPath) => {
      // The disk can be catching up while the result is verified. A failure shows only once, so it is kept.
      const flushes: Promise<unknown>[] = [];
      const onWritten = (path: string): void => void flushes.push(flushFile(path).catch((error: unknown) => error));
      const muxed = await runMux({ ...run, plan, workPath, onWritten }).finally(async () => {
        await Promise.all(flushes);
        await assertSameSources();
      });
      for (const failure of await Promise.all(flushes)) if (failure) throw failure;
      const made: Move[] = [];
      for (const [part, path] of muxed.outputs.entries()) {
        made.push({ from: await flushedCopy(path, workspace), to: outputName(plan, part) });
      }
      return { moves: made, warnings: muxed.warnings };
    });
    run.signal?.throwIfAborted();
    const outputs = moves.map(({ to }) => to);
    const stale = [...occupants.keys()].filter((path) => !outputs.includes(path)).map((path) => basename(path));
    const leftOver: Warning = {
      code: "split-inexact",
      message: `An earlier split had more parts, which stay: ${stale.join(", ")}`,
    };
    return {
      outputs,
      replaced: outputs.filter((path) => occupants.has(path)),
      warnings: [
        ...warnings,
        ...(await place(run, moves, occupants, workspace)),
        ...(stale.length > 0 ? [leftOver] : []),
      ],
    };
  } finally {
    await workspace.release();
  }
}

/** New names go first, since they alone can be taken back without a trace. */
async function place(run: Run, moves: Move[], occupants: Map<string, Stats>, workspace: Workspace): Promise<Warning[]> {
  const placed: string[] = [];
  try {
    for (const { from, to } of moves.filter((move) => !occupants.has(move.to))) {
      await moveWithoutOverwriting(from, to);
      placed.push(to);
    }
  } catch (error) {
    for (const path of placed) await rm(path, { force: true });
    throw error;
  }
  const warnings: Warning[] = [];
  for (const result of moves) {
    const sourceStats = occupants.get(result.to);
    await (sourceStats ? noteTrashFolder : flushFolder)(dirname(result.to));
    if (!sourceStats) continue;
    warnings.push(...(await inheritOwnership({ result, sidecars: [] }, sourceStats)));
    await swap({ source: result.to, sourceStats, result, sidecars: [], trashDays: run.settings.trashDays, workspace });
  }
  return warnings.slice(0, 1);
}
