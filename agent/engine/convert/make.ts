import type { Gpu } from "../../../shared/convert/ffmpeg/hardware.ts";
import { type Made, make } from "../../../shared/convert/pipeline/make.ts";
import { type Product, produce } from "../../../shared/convert/pipeline/produce.ts";
import type { Task } from "../../../shared/convert/pipeline/task.ts";
import { encoderSteps, gpusFor } from "../ffmpeg/gpus.ts";
import { gainsFromSoundFeed } from "../ffmpeg/sound-feed.ts";
import type { Planned, Run } from "./plan-file.ts";

/** Carries out a plan with this machine's GPUs and cores. */
export function makeHere(run: Run, input: string, planned: Planned, workPath: Task["workPath"]): Promise<Made> {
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

async function runFfmpeg({ ffmpeg, settings, withGpu }: Run, task: Task): Promise<Product> {
  const { gpus, warnings } = await gpusFor(ffmpeg, task.plan, settings.hwAccel);
  const soundFed = await gainsFromSoundFeed(ffmpeg, task.plan);
  const produceOn = (gpu?: Gpu): Promise<Product> => produce({ ...task, soundFed }, encoderSteps(task.plan, gpu));
  const product = await (withGpu && gpus.length > 0 ? withGpu(gpus, produceOn) : produceOn(gpus[0]));
  return { ...product, warnings: [...warnings, ...product.warnings] };
}
