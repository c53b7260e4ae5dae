import { PlayfitError } from "../../base/errors.ts";
import { stoppable } from "../../base/stoppable.ts";
import { msg } from "../../base/text/message.ts";
import { whyLeftAlone } from "../../plan/planner/left-alone.ts";
import { ocrFailureMessage, ocrFailureWarning } from "../../plan/planner/picture-text.ts";
import { isWork, type Plan } from "../../plan/planner/plan.ts";
import { plan as planAgain } from "../../plan/planner/planner.ts";
import { assertNotRefused, type PlannedRequest } from "./feasible.ts";
import type { OutputFiles } from "./produce.ts";
import { type Recognised, writeRecognised } from "./recognised.ts";
import type { ConvertTask } from "./task.ts";
import { afterVerifying, type Unverified } from "./unverified.ts";

/** The plan as it ran. There is no product where reading the pictures was the only work, and failed. */
export type ConvertResult = { plan: Plan; product?: OutputFiles };

/** The two kinds of work, as the agent or the page does them. */
export type ConvertBackend = Pick<
  ConvertTask,
  "files" | "target" | "settings" | "workPath" | "signal" | "onProgress"
> & {
  produce(work: PlannedRequest & Pick<ConvertTask, "recognised" | "signal">): Promise<Unverified<OutputFiles>>;
  recognise(plan: Plan, signal: AbortSignal): Promise<Recognised>;
};

/**
 * Runs ffmpeg and OCR, side by side where the text goes beside a film that is being encoded. Text that goes inside the
 * film is read first, which takes seconds, since adding it afterwards would mean writing the whole film twice.
 */
export async function make(
  backend: ConvertBackend,
  { plan, request }: PlannedRequest,
): Promise<Unverified<ConvertResult>> {
  const texts = plan.streams.filter(({ action }) => action === "ocr");
  if (texts.length === 0)
    return afterVerifying(await backend.produce({ plan, request, signal: backend.signal }), (product) => ({
      plan,
      product,
    }));

  const { signal, stop } = stoppable(backend.signal);
  const reading = backend.recognise(plan, signal).then((recognised) => assertTolerated(backend, recognised));

  // Untagged pictures get the language that their reading shows, so the film waits for that too.
  // So does a version, which leaves out the pictures only if they could be read.
  if (plan.action !== "remux" && !request.lean && texts.every(({ sidecar, source }) => sidecar && source.language)) {
    const converting = backend.produce({ plan, request, signal });
    // The first failure stops the other, and both have ended before the work files are removed.
    await Promise.allSettled([converting, reading].map((work) => work.catch(stop)));
    signal.throwIfAborted();
    const recognised = await reading;
    return withText(backend, { plan: withoutFailures(plan, recognised), request }, await converting, recognised);
  }

  backend.onProgress?.({ phase: "ocr" });
  const recognised = await reading;
  const informed = informedPlan(backend, { plan, request }, recognised);
  if (!isWork(informed.plan.action) && request.inPlace) return { verify: async () => ({ plan: informed.plan }) };
  const cues = new Map([...recognised].map(([index, text]) => [index, text.cues]));
  return withText(backend, informed, await backend.produce({ ...informed, recognised: cues, signal }), recognised);
}

function withText(
  backend: ConvertBackend,
  planned: PlannedRequest,
  draft: Unverified<OutputFiles>,
  recognised: Recognised,
): Unverified<ConvertResult> {
  return afterVerifying(draft, async (product) => {
    const written = product.sidecars.map(({ ending }) => ending.toLowerCase());
    const request = { ...planned.request, takenSidecars: [...(planned.request.takenSidecars ?? []), ...written] };
    const sidecars = [...product.sidecars, ...(await writeRecognised({ ...backend, ...planned, request }, recognised))];
    const warnings = [...product.warnings, ...[...recognised.values()].flatMap((text) => text.warnings)];
    return { plan: planned.plan, product: { ...product, sidecars, warnings } };
  });
}

function withoutFailures(plan: Plan, recognised: Recognised): Plan {
  const failures = [...recognised].flatMap(([index, { failure }]) =>
    failure ? [ocrFailureWarning(index, failure)] : [],
  );
  const streams = plan.streams.filter(
    ({ action, source }) => action !== "ocr" || !recognised.get(source.index)?.failure,
  );
  return { ...plan, streams, warnings: [...plan.warnings, ...failures] };
}

function assertTolerated({ settings }: ConvertBackend, recognised: Recognised): Recognised {
  for (const [index, { failure }] of settings.subtitleFailurePolicy === "fail" ? recognised : []) {
    if (failure) throw new PlayfitError("ocr-failed", msg`${ocrFailureMessage(index, failure)}.`);
  }
  return recognised;
}

/** Plans again, now that each track's language, or its failure, is known. The result's name is already fixed. */
function informedPlan(
  { target, settings }: ConvertBackend,
  first: PlannedRequest,
  recognised: Recognised,
): PlannedRequest {
  const request = { ...first.request, ocr: new Map([...(first.request.ocr ?? []), ...recognised]) };
  const { source, result } = first.plan;
  const free = planAgain(source, target, settings, request);
  const plan =
    free.action === "none" || whyLeftAlone(free) || free.result.container === result.container
      ? free
      : planAgain(source, target, settings, { ...request, container: result.container });
  // Without the text, what is left may not be worth a second copy of a hard-linked film.
  if (!request.inPlace || !whyLeftAlone(plan)) assertNotRefused(plan);
  return { plan, request };
}
