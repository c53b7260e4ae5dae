import { readdir, realpath, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import { relabelledInput } from "../../../shared/convert/mux/header-changes.ts";
import { isHeaderOnlyMux } from "../../../shared/convert/mux/header-only.ts";
import { newTrackBytes } from "../../../shared/convert/mux/own-writer.ts";
import { assertMuxable, MOST_PARTS, type MuxPlan, outputName } from "../../../shared/convert/mux/plan.ts";
import { type MuxPlanJson, muxPlanJson } from "../../../shared/convert/mux/plan-json.ts";
import { runMux } from "../../../shared/convert/mux/run.ts";
import type { MuxSettings } from "../../../shared/convert/mux/settings.ts";
import type { Muxed } from "../../../shared/convert/mux/task.ts";
import type { OutputFiles } from "../../../shared/convert/pipeline/produce.ts";
import { afterVerifying } from "../../../shared/convert/pipeline/unverified.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { arrLossesOf } from "../../../shared/stack/arr/file-fields.ts";
import { assertFinished } from "../../base/files/being-written.ts";
import { statOf } from "../../base/files/durable.ts";
import type { FileState } from "../../base/files/identity.ts";
import { makeEdit } from "../../engine/convert/edit.ts";
import { assertWithinWasmLimit, type Run } from "../../engine/convert/plan-file.ts";
import { mendIfHalfEdited, recoverFolder } from "../../engine/trash/recover.ts";
import { planInLibraries } from "../muxes/in-libraries.ts";
import type { ResultFilm, Results, Work } from "../work.ts";
import type { Planning } from "./job-kind.ts";

/** Puts tracks together as a person has set them out. */
export async function planMuxJob({ job, jobs, config, run }: Planning): Promise<Work> {
  if (!job.mux) throw new Error("a mux job has no settings");
  for (const input of job.mux.settings.inputs) await mendIfHalfEdited(input).then(() => assertFinished(input));
  const plan = await planInLibraries(run, config.libraries, job.mux.settings);
  const shown = muxPlanJson(plan);
  assertSameTracks(job.mux.settings, job.mux.plan, shown);
  jobs.update(job.id, { mux: { ...job.mux, plan: shown } });
  await recoverFolder(dirname(plan.settings.output));
  return muxWork(run, plan, job.mux.overwrite);
}

/** Settings name tracks by number, and another job or an upgrade may have renumbered them while the mux waited. */
function assertSameTracks({ tracks, order }: MuxSettings, before: MuxPlanJson, now: MuxPlanJson): void {
  const trackAt = (plan: MuxPlanJson, id: string): string | undefined =>
    plan.tracks.find((track) => track.id === id)?.description;
  const moved = [...Object.keys(tracks), ...order].find((id) => trackAt(before, id) !== trackAt(now, id));
  if (moved === undefined) return;
  const message = `An input has changed, and track ${moved} is no longer ${trackAt(before, moved)}; set the mux up again.`;
  throw new PlayfitError("source-changed", message);
}

/** Throws for anything that would stop the mux before it starts. */
export async function muxWork(run: Run, plan: MuxPlan, overwrite: boolean): Promise<Work> {
  assertMuxable(plan);
  const occupants = await occupantsOf(plan, overwrite);
  const inputs = await Promise.all(
    plan.settings.inputs.map(async (path) => ({ path: await realpath(path), stats: await stat(path) })),
  );
  const filmOf = (path: string, part: number): ResultFilm => {
    const to = outputName(plan, part);
    const replaces = occupants.find((occupant) => occupant.path === to);
    const old = plan.inputs[plan.settings.inputs.indexOf(to)]?.media;
    const losses = arrLossesOf({ source: old ?? plan.result, result: plan.result, warnings: [] });
    const dateFrom = run.settings.keepMtime ? replaces?.stats : undefined;
    return { path, to, sidecars: [], replaces, ownerFrom: replaces?.path, dateFrom, losses };
  };
  const resultsOf = ({ outputs, warnings, ...making }: Muxed): Results => {
    const films = outputs.map(filmOf);
    return { ...making, films, warnings: [...warnings, ...leftOverParts(occupants, films)] };
  };
  const rewrite: Work = {
    run,
    lane: "copy",
    film: plan.settings.output,
    sources: inputs,
    inputs,
    replaces: occupants.map(({ path }) => path),
    // The whole result stays until its parts are written.
    bytes: plan.result.size * (plan.split ? 2 : 1) + newTrackBytes(plan),
    make: async ({ workPath }) => afterVerifying(await runMux({ ...run, plan, workPath }), resultsOf),
  };
  const asRewrite = (): Work => {
    assertWithinWasmLimit(run, plan.result.size);
    return rewrite;
  };
  if (!isHeaderOnlyMux(plan)) return asRewrite();
  const order = { input: plan.settings.output, to: plan.settings.output, plan: relabelledInput(plan) };
  const edited = ({ output, edit, warnings, madeBy }: OutputFiles): Results => ({
    films: [{ ...filmOf(output, 0), edit }],
    warnings,
    madeBy,
  });
  return {
    ...rewrite,
    bytes: 0,
    asRewrite,
    make: async (scratch) => afterVerifying(await makeEdit(run, order, scratch), edited),
  };
}

/** The files that have a name which the mux may write. Throws if it must not replace them. */
async function occupantsOf(plan: MuxPlan, overwrite: boolean): Promise<FileState[]> {
  const folder = dirname(plan.settings.output);
  const present = new Set((await readdir(folder)).map((name) => name.normalize().toLowerCase()));
  const names = Array.from({ length: plan.split ? MOST_PARTS : 1 }, (_, part) => basename(outputName(plan, part)));
  const occupants: FileState[] = [];
  for (const name of names.filter((each) => present.has(each.normalize().toLowerCase()))) {
    const stats = await statOf(join(folder, name));
    if (!stats) continue;
    if (!stats.isFile())
      throw new PlayfitError("exists", `"${name}" is a folder or a link; give the output another name.`);
    if (!overwrite) {
      throw new PlayfitError(
        "exists",
        msg`"${name}" already exists; ${step("overwrite")} to replace it, which can be undone.`,
      );
    }
    occupants.push({ path: join(folder, name), stats });
  }
  return occupants;
}

function leftOverParts(occupants: FileState[], films: ResultFilm[]): Warning[] {
  const names = occupants.filter(({ path }) => !films.some(({ to }) => to === path)).map(({ path }) => basename(path));
  const message = `An earlier split had more parts, which stay: ${names.join(", ")}`;
  return names.length > 0 ? [{ code: "split-inexact", message }] : [];
}
