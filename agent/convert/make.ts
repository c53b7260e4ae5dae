import { PlayfitError } from "../../shared/errors.ts";
import type { Gpu } from "../../shared/ffmpeg/hardware.ts";
import { type Product, produce } from "../../shared/pipeline/produce.ts";
import { ocrFailureMessage, ocrFailureWarning } from "../../shared/plan/picture-text.ts";
import type { Plan } from "../../shared/plan/plan.ts";
import { plan as planAgain } from "../../shared/plan/planner.ts";
import { encoderSteps, gpusFor } from "../ffmpeg/gpus.ts";
import { gainsFromSoundFeed } from "../ffmpeg/sound-feed.ts";
import { assertNotRefused, type Planned, type Run } from "./plan-file.ts";
import type { Recognised } from "./recognise.ts";

/** The plan as it ran. There is no product where reading the pictures was the only work, and failed. */
export type Made = { plan: Plan; product?: Product };

type WorkPath = (name: string) => string;

async function runFfmpeg(
  run: Run,
  input: string,
  { plan, job }: Planned,
  workPath: WorkPath,
  recognised?: Recognised,
): Promise<Product> {
  const { gpus, warnings } = await gpusFor(run.ffmpeg, plan, run.settings.hwAccel);
  const soundFed = await gainsFromSoundFeed(run.ffmpeg, plan);
  const cues = new Map([...(recognised ?? [])].map(([index, result]) => [index, result.cues]));
  const produceOn = (gpu?: Gpu): Promise<Product> =>
    produce({ ...run, input, plan, job, soundFed, workPath, recognised: cues }, encoderSteps(plan, gpu));
  const product = await (run.withGpu && gpus.length > 0 ? run.withGpu(gpus, produceOn) : produceOn(gpus[0]));
  return { ...product, warnings: [...warnings, ...product.warnings] };
}

/**
 * Runs ffmpeg and OCR, side by side where the text goes beside a film that is being encoded. Text that goes inside the
 * film is read first, which takes seconds, since adding it afterwards would mean writing the whole film twice.
 */
export async function make(run: Run, input: string, planned: Planned, workPath: WorkPath): Promise<Made> {
  const texts = planned.plan.streams.filter(({ action }) => action === "ocr");
  if (texts.length === 0) return { plan: planned.plan, product: await runFfmpeg(run, input, planned, workPath) };

  const { recognisePictures, writeRecognised } = await import("./recognise.ts");
  const stop = new AbortController();
  const signal = AbortSignal.any([stop.signal, ...(run.signal ? [run.signal] : [])]);
  const reading = recognisePictures(run, input, planned.plan, signal).then((recognised) =>
    assertTolerated(run, recognised),
  );
  const finish = async ({ plan, job }: Planned, product: Product, recognised: Recognised): Promise<Made> => {
    const sidecars = [...product.sidecars, ...(await writeRecognised(plan, job, run.settings, recognised, workPath))];
    const warnings = [...product.warnings, ...[...recognised.values()].flatMap((result) => result.warnings)];
    return { plan, product: { ...product, sidecars, warnings } };
  };

  if (planned.plan.action !== "remux" && texts.every(({ sidecar }) => sidecar)) {
    const converting = runFfmpeg({ ...run, signal }, input, planned, workPath);
    // The first failure stops the other, and both have ended before the work folder is removed.
    await Promise.allSettled([converting, reading].map((work) => work.catch((error: unknown) => stop.abort(error))));
    stop.signal.throwIfAborted();
    const recognised = await reading;
    const failures = [...recognised].flatMap(([index, { failure }]) =>
      failure ? [ocrFailureWarning(index, failure)] : [],
    );
    const streams = planned.plan.streams.filter(
      ({ action, source }) => action !== "ocr" || !recognised.get(source.index)?.failure,
    );
    const plan = { ...planned.plan, streams, warnings: [...planned.plan.warnings, ...failures] };
    return finish({ ...planned, plan }, await converting, recognised);
  }

  run.onProgress?.({ phase: "ocr" });
  const recognised = await reading;
  const informed = informedPlan(run, planned, recognised);
  if (informed.plan.action === "none" && planned.job.inPlace) return { plan: informed.plan };
  return finish(informed, await runFfmpeg(run, input, informed, workPath, recognised), recognised);
}

function assertTolerated({ settings }: Run, recognised: Recognised): Recognised {
  for (const [index, { failure }] of settings.subtitleFailurePolicy === "fail" ? recognised : []) {
    if (failure) throw new PlayfitError("ocr-failed", `${ocrFailureMessage(index, failure)}.`);
  }
  return recognised;
}

/** Plans again, now that each track's language, or its failure, is known. The result's name is already fixed. */
function informedPlan({ target, settings }: Run, first: Planned, recognised: Recognised): Planned {
  const job = { ...first.job, ocr: new Map([...(first.job.ocr ?? []), ...recognised]) };
  const { source, result } = first.plan;
  const free = planAgain(source, target, settings, job);
  const plan =
    free.action === "none" || free.result.container === result.container
      ? free
      : planAgain(source, target, settings, { ...job, container: result.container });
  assertNotRefused(plan);
  return { ...first, plan, job };
}
