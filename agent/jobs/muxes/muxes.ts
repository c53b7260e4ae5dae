import { randomUUID } from "node:crypto";
import type { MuxJson } from "../../../shared/api/mux.ts";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { assertMuxable, type MuxPlan } from "../../../shared/convert/mux/plan.ts";
import { muxPlanJson } from "../../../shared/convert/mux/plan-json.ts";
import type { Recipe } from "../../../shared/convert/mux/recipe.ts";
import { pacer } from "../../../shared/convert/pipeline/pace.ts";
import { explain } from "../../base/files/explain.ts";
import { occupantsOf, writeFiles } from "../../engine/mux/write-files.ts";
import { lastSwapOf, undo } from "../../engine/trash/undo.ts";
import { libraryOf } from "../../library/locate.ts";
import type { Workshop } from "../run-job.ts";
import { planInLibraries } from "./in-libraries.ts";

type Mux = {
  state: MuxJson;
  stop: AbortController;
  work: Promise<void>;
  /** For each file that it replaced, the place of the original in the trash. */
  trashed: Map<string, string | undefined>;
};

const MOST_REMEMBERED = 100;

const isOpen = ({ state }: Mux): boolean => state.status === "queued" || state.status === "running";

/** The workbench's muxes on library files. Someone is waiting for each, so they pass the queue by. */
export class Muxes {
  private readonly workshop: Workshop;
  private readonly all = new Map<string, Mux>();
  private line = Promise.resolve();

  constructor(workshop: Workshop) {
    this.workshop = workshop;
  }

  async add(recipe: Recipe, overwrite: boolean): Promise<MuxJson> {
    const plan = await planInLibraries(this.workshop.context, recipe);
    assertMuxable(plan);
    await occupantsOf(plan, overwrite);
    for (const [id, old] of this.all) if (this.all.size >= MOST_REMEMBERED && !isOpen(old)) this.all.delete(id);
    const state: MuxJson = {
      id: randomUUID(),
      status: "queued",
      progress: null,
      plan: muxPlanJson(plan),
      outputs: [],
      replaced: [],
      warnings: [],
      error: null,
    };
    const mux: Mux = { state, stop: new AbortController(), work: Promise.resolve(), trashed: new Map() };
    this.all.set(state.id, mux);
    this.line = this.line.then(() => {
      if (isOpen(mux)) mux.work = this.run(mux, recipe, overwrite);
      return mux.work;
    });
    return state;
  }

  state(id: string): MuxJson {
    return this.get(id).state;
  }

  /** One that has ended meanwhile stays as it ended. */
  async cancel(id: string): Promise<MuxJson> {
    const { state, stop, work } = this.get(id);
    if (state.status === "queued") Object.assign(state, { status: "cancelled", error: "Cancelled." });
    stop.abort(new PlayfitError("cancelled", "Cancelled."));
    await work;
    return state;
  }

  async undo(id: string): Promise<MuxJson> {
    const { state, trashed } = this.get(id);
    if (trashed.size === 0) throw new PlayfitError("nothing-to-undo", "The mux holds no replaced file to bring back.");
    for (const [path, kept] of trashed) {
      if (kept && (await lastSwapOf(path))?.path === kept) continue;
      const advice = "undo any later work on it first; else its original has left the trash";
      throw new PlayfitError("nothing-to-undo", `This mux is not the last change to "${path}"; ${advice}.`);
    }
    for (const path of trashed.keys()) {
      await undo(path);
      trashed.delete(path);
    }
    state.status = "undone";
    await this.workshop.libraries.refresh(state.replaced);
    return state;
  }

  ended(): Promise<void> {
    return this.line;
  }

  private get(id: string): Mux {
    const mux = this.all.get(id);
    if (mux) return mux;
    throw new PlayfitError("not-found", "The agent does not know that mux, perhaps after a restart; start it again.");
  }

  private async run(mux: Mux, recipe: Recipe, overwrite: boolean): Promise<void> {
    const { context, libraries } = this.workshop;
    const { state, trashed } = mux;
    const signal = AbortSignal.any([mux.stop.signal, context.stopping]);
    const log = context.logger.for("Workbench");
    state.status = "running";
    try {
      // An input may have changed during the wait.
      const plan = await planInLibraries(context, recipe);
      state.plan = muxPlanJson(plan);
      const outcome = await this.write(state, plan, overwrite, signal);
      for (const path of outcome.replaced) trashed.set(path, (await lastSwapOf(path))?.path);
      await libraries.refresh(outcome.outputs);
      Object.assign(state, outcome, { status: "done" });
      log.info(`Muxed ${outcome.outputs.map((path) => `"${path}"`).join(", ")}`);
    } catch (thrown) {
      const error = explain(signal.aborted ? signal.reason : thrown);
      Object.assign(state, { status: hasCode(error, "cancelled") ? "cancelled" : "failed", error: error.message });
      log.warn(`"${recipe.output}" was not muxed: ${error.message}`);
    }
    state.progress = null;
  }

  private write(state: MuxJson, plan: MuxPlan, overwrite: boolean, signal: AbortSignal): ReturnType<typeof writeFiles> {
    const { tools, config } = this.workshop.context;
    const { settings, target } = libraryOf(config.libraries, plan.recipe.output) ?? config;
    const paced = pacer();
    const onProgress = (progress: Parameters<typeof paced>[0]): void => {
      state.progress = paced(progress, Date.now());
    };
    return writeFiles({ ...tools, settings, target, signal, onProgress }, plan, overwrite);
  }
}
