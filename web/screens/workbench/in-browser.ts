import { createSignal } from "solid-js";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { describeInput } from "../../../shared/convert/mux/inputs.ts";
import { outputName } from "../../../shared/convert/mux/plan.ts";
import { runMux } from "../../../shared/convert/mux/run.ts";
import { etaTracker } from "../../../shared/convert/pipeline/eta.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import { revoke } from "../../base/object-url.ts";
import { BlobFiles } from "../../engines/ffmpeg/blob-files.ts";
import { LARGEST_IN_BROWSER } from "../../engines/ffmpeg/size-limit.ts";
import { wasmFfmpeg } from "../../engines/ffmpeg/wasm.ts";
import { taskProgressOf } from "../../plan/progress.ts";
import type { MuxBackend } from "./backend.ts";

/** The files that were dropped, by name. A page cannot know their paths. */
export const [dropped, setDropped] = createSignal<ReadonlyMap<string, File>>(new Map());

function tools(): Tools & { files: BlobFiles } {
  const files = new BlobFiles();
  for (const [name, file] of dropped()) files.blobs.set(name, file);
  return { files, ffmpeg: wasmFfmpeg(files) };
}

const missing = (name: string): string => `The settings name "${name}"; drop that file here.`;

export const inBrowser: MuxBackend = {
  async describe(name) {
    if (!dropped().has(name)) throw new PlayfitError("not-found", missing(name));
    return describeInput(tools(), name);
  },
  obstacle({ settings, result, split }) {
    const absent = settings.attachments.find(({ path }) => !dropped().has(path));
    if (absent) return missing(absent.path);
    // A split holds the whole and its parts at once.
    const largest = LARGEST_IN_BROWSER / (split ? 2 : 1);
    if (result.size <= largest) return undefined;
    return `A browser has room for a result of ${formatBytes(largest)}; run the command below beside the files, or use an agent's library.`;
  },
  async run({ plan, signal, report }) {
    const { files, ffmpeg } = tools();
    const paced = etaTracker();
    const draft = await runMux({
      files,
      ffmpeg,
      plan,
      signal,
      workPath: (name) => `/run/${name}`,
      onProgress: (progress) => report(taskProgressOf(paced(progress, performance.now()))),
    });
    const { outputs, warnings } = await draft.verify();
    const made = outputs.map((path, part) => files.offer(path, outputName(plan, part), plan.result.container));
    return { files: made, warnings, release: () => revoke(made) };
  },
};
