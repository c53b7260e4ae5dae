import type { Gpu } from "../../../shared/convert/ffmpeg/hardware.ts";
import { type ConvertResult, make } from "../../../shared/convert/pipeline/make.ts";
import { type OutputFiles, produce } from "../../../shared/convert/pipeline/produce.ts";
import type { ConvertTask } from "../../../shared/convert/pipeline/task.ts";
import { afterVerifying, type Unverified } from "../../../shared/convert/pipeline/unverified.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import { encoderSteps, gpusFor } from "../ffmpeg/gpus.ts";
import { gainsFromSoundFeed } from "../ffmpeg/sound-feed.ts";
import type { Planned, Run } from "./plan-file.ts";

export const bytesOf = ({ action, source, result }: Plan): number => (action === "none" ? source : result).size;

/** Carries out a plan with this machine's GPUs and cores. */
export function makeHere(
  run: Run,
  planned: Planned,
  workPath: ConvertTask["workPath"],
): Promise<Unverified<ConvertResult>> {
  const input = planned.source.path;
  return make(
    {
      ...run,
      workPath,
      produce: (work) => runFfmpeg(run, { ...run, ...work, input, workPath }),
      recognise: async (plan, signal) => (await import("./recognise.ts")).recognisePictures(run, input, plan, signal),
    },
    planned,
  );
}

async function runFfmpeg({ ffmpeg, settings, withGpu }: Run, task: ConvertTask): Promise<Unverified<OutputFiles>> {
  const { gpus, warnings } = await gpusFor(ffmpeg, task.plan, settings.hwAccel);
  const soundFed = await gainsFromSoundFeed(ffmpeg, task.plan);
  const produceOn = (gpu?: Gpu): Promise<Unverified<OutputFiles>> => {
    const withGpuAgain: ConvertTask["withGpuAgain"] = gpu && withGpu && ((work) => withGpu([gpu], work));
    return produce({ ...task, soundFed, withGpuAgain }, encoderSteps(task.plan, gpu));
  };
  const draft = await (withGpu && gpus.length > 0 ? withGpu(gpus, produceOn) : produceOn(gpus[0]));
  return afterVerifying(draft, (product) => ({ ...product, warnings: [...warnings, ...product.warnings] }));
}
