import type { Warning } from "../../plan/planner/plan.ts";
import type { Making } from "../pipeline/making.ts";
import type { ConvertProgress, ConvertTask, SourceTask, Tools } from "../pipeline/task.ts";
import { type MuxPlan, planOfInput } from "./plan.ts";

/** A planned mux, with all that it takes to carry it out. The paths in its settings are those of `files`. */
export type MuxTask = Tools &
  Pick<SourceTask, "workPath"> &
  Partial<Pick<ConvertTask, "settings">> & {
    plan: MuxPlan;
    onProgress?(progress: ConvertProgress): void;
  };

/** Verified work files: one, or the parts of a split in their order. */
export type Muxed = Making & { outputs: string[]; warnings: Warning[] };

/** The work on one input, as the steps of a conversion take it. */
export function sourceTask({ plan, workPath, ffmpeg, files, signal }: MuxTask, at: number): SourceTask {
  const named = plan.tracks.filter(({ input }) => input === at);
  return {
    ffmpeg,
    files,
    signal,
    input: plan.settings.inputs[at] ?? "",
    plan: planOfInput(plan, at),
    workPath: (name) => workPath(`input-${at}-${name}`),
    encodings: new Map(named.flatMap(({ source, charset }) => (charset ? [[source.index, charset]] : []))),
  };
}
