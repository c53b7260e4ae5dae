import { hasCode, PlayfitError } from "../../base/errors.ts";
import { msg } from "../../base/text/message.ts";
import type { Plan, Warning } from "../../plan/planner/plan.ts";
import { type EncoderStep, stepName } from "../ffmpeg/hardware.ts";
import { assertWholeSource } from "../verify/source-length.ts";
import { verify } from "../verify/verify.ts";
import { assertCaptionsKept, saveCaptions } from "./captions.ts";
import { convert, copyWhole } from "./convert.ts";
import { finishHeader } from "./finish-header.ts";
import { withLongPauses } from "./long-pause.ts";
import { makeSubstitutes } from "./substitutes.ts";
import type { ConvertTask, Sidecar } from "./task.ts";
import { afterVerifying, type Unverified } from "./unverified.ts";

/** Verified work files, ready to be put in place. */
export type OutputFiles = { output: string; sidecars: Sidecar[]; warnings: Warning[]; encoder?: string };

const OUTPUT = "output.part";

/** Carries out a plan with each encoder step in turn, until one gives a result that passes verification. */
export async function produce(task: ConvertTask, steps: readonly EncoderStep[]): Promise<Unverified<OutputFiles>> {
  const { withGpuAgain = (work) => work() } = task;
  const tryAgain = (error: unknown): Promise<Unverified<OutputFiles>> => produceAgain(task, steps, error);
  return produceWith(task, steps[0] ?? {}).then(
    ({ written, verify }) => ({
      written,
      verify: () => verify().catch(async (error: unknown) => (await withGpuAgain(() => tryAgain(error))).verify()),
    }),
    tryAgain,
  );
}

/** Throws the error on if no other way is left. */
async function produceAgain(
  task: ConvertTask,
  steps: readonly EncoderStep[],
  error: unknown,
): Promise<Unverified<OutputFiles>> {
  if (!(error instanceof PlayfitError)) throw error;
  // The fast AAC coder can spoil a loud, pure tone, and a change of channels that the probe missed upsets the timing.
  if (error.data.kind === "wrong-sound" && !task.carefulSound)
    return produce({ ...task, carefulSound: true, soundFed: false }, steps);
  if (error.data.kind === "wrong-captions") return produce({ ...task, captionsAsTextOnly: true }, steps);
  // No encoder keeps its ceiling exactly, least of all where frames come faster than the header says.
  const { pictureShare } = error.data;
  if (pictureShare && !task.isRateLowered)
    return produce({ ...task, plan: withPictureShare(task.plan, pictureShare), isRateLowered: true }, steps);
  // A cancel, a full disk, a bad source or wrong sound would end the next step in the same way.
  const [step = {}, next] = steps;
  if (!next || error.data.kind === "wrong-sound" || !hasCode(error, "ffmpeg-failed", "verification-failed"))
    throw error;
  await task.files.remove(task.workPath(OUTPUT));
  const said = msg`Encoding by ${stepName(step)} failed (${error.data.evidence ?? error}), so ${stepName(next)} took over`;
  return afterVerifying(await produce(task, steps.slice(1)), (product) => ({
    ...product,
    warnings: [{ code: "hardware-fallback", ...said }, ...product.warnings],
  }));
}

function withPictureShare(plan: Plan, share: number): Plan {
  const streams = plan.streams.map((stream) => {
    const { encoding } = stream;
    return encoding
      ? { ...stream, encoding: { ...encoding, maxBitrate: Math.floor(encoding.maxBitrate * share) } }
      : stream;
  });
  return { ...plan, streams };
}

async function produceWith(task: ConvertTask, step: EncoderStep): Promise<Unverified<OutputFiles>> {
  const { plan, settings, request } = task;
  const output = task.workPath(OUTPUT);
  task.onProgress?.({ phase: "convert", fraction: 0 });
  const substitutes = plan.action === "none" ? undefined : await makeSubstitutes(task);
  const captions = await saveCaptions(task, step);
  const { streamStats, errors, ...converted } = await (substitutes
    ? convert({ ...task, withoutCaptions: captions.removed }, step, substitutes.files, output)
    : copyWhole(task, output));
  const pausing = substitutes && (await withLongPauses(task, streamStats));
  if (pausing) return produceWith({ ...task, plan: pausing }, step);
  await assertWholeSource(task, streamStats, errors.log);
  if (substitutes) await finishHeader(task.files, plan, output);

  const warnings = [...(substitutes?.warnings ?? []), ...converted.warnings, ...captions.warnings];
  assertCaptionsKept(task, warnings);
  const sidecars = [...converted.sidecars, ...captions.sidecars];
  const product = { output, sidecars, warnings, encoder: plan.action === "transcode" ? stepName(step) : undefined };
  const evidence = {
    output,
    sidecars,
    captions,
    source: streamStats,
    substitutes: substitutes?.stats,
    sourceErrors: errors,
    excerpts: converted.excerpts,
  };
  return {
    written: output,
    async verify() {
      if (!settings.validateOutput && !request.inPlace) return product;
      task.onProgress?.({ phase: "verify" });
      return { ...product, warnings: [...warnings, ...(await verify(task, evidence))] };
    },
  };
}
