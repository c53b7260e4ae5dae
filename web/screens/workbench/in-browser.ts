import { createSignal } from "solid-js";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { describeInput } from "../../../shared/convert/mux/inputs.ts";
import { type MuxPlan, outputName } from "../../../shared/convert/mux/plan.ts";
import { runMux } from "../../../shared/convert/mux/run.ts";
import { etaTracker } from "../../../shared/convert/pipeline/eta.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import { BlobFiles } from "../../engines/ffmpeg/blob-files.ts";
import { wasmFfmpeg } from "../../engines/ffmpeg/wasm.ts";
import { LARGEST_IN_MEMORY, REACHES_DISK, tooLargeForMemory } from "../../engines/storage/room.ts";
import { inWorkspace } from "../../engines/storage/workspace.ts";
import { savingProgress, taskProgressOf } from "../../plan/progress.ts";
import type { MuxBackend } from "./backend.ts";

/** The files that were dropped, by name. A page cannot know their paths. */
export const [dropped, setDropped] = createSignal<ReadonlyMap<string, File>>(new Map());

function tools(files = new BlobFiles()): Tools {
  for (const [name, file] of dropped()) files.blobs.set(name, file);
  return { files, ffmpeg: wasmFfmpeg(files) };
}

const missing = (name: string): string => `The settings name "${name}"; drop that file here.`;

/** A split holds the whole and its parts at once. */
const copiesFor = ({ split }: MuxPlan): number => (split ? 2 : 1);

export const roomFor = (plan: MuxPlan): number => plan.result.size * copiesFor(plan);

export const inBrowser: MuxBackend = {
  async describe(name) {
    if (!dropped().has(name)) throw new PlayfitError("not-found", missing(name));
    return describeInput(tools(), name);
  },
  obstacle(plan) {
    const absent = plan.settings.attachments.find(({ path }) => !dropped().has(path));
    if (absent) return missing(absent.path);
    if (REACHES_DISK || roomFor(plan) <= LARGEST_IN_MEMORY) return undefined;
    return `${tooLargeForMemory(LARGEST_IN_MEMORY / copiesFor(plan))} Or run the command below beside the files, or use an agent's library.`;
  },
  run: ({ plan, signal, report }) =>
    inWorkspace({
      bytes: roomFor(plan),
      signal,
      onSaving: (fraction) => report(savingProgress(fraction)),
      async work(files) {
        const paced = etaTracker();
        const draft = await runMux({
          ...tools(files),
          plan,
          signal,
          workPath: (name) => `/run/${name}`,
          onProgress: (progress) => report(taskProgressOf(paced(progress, performance.now()))),
        });
        const { outputs, warnings } = await draft.verify();
        return { results: outputs.map((path, part) => ({ path, name: outputName(plan, part) })), warnings };
      },
    }),
};
