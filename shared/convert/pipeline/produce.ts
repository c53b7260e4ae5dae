import type { FileEdit } from "../../base/bytes/file-edit.ts";
import { hasCode, PlayfitError } from "../../base/errors.ts";
import { msg } from "../../base/text/message.ts";
import type { Plan, Warning } from "../../plan/planner/plan.ts";
import { type EncoderStep, stepName } from "../ffmpeg/hardware.ts";
import { checkSegment } from "../verify/segment.ts";
import { assertWholeSource } from "../verify/source-length.ts";
import { verify } from "../verify/verify.ts";
import { assertCaptionsKept, saveCaptions } from "./captions.ts";
import { carrySegment } from "./carry-segment.ts";
import { copyWhole } from "./convert.ts";
import { finishHeader } from "./finish-header.ts";
import { withLongPauses } from "./long-pause.ts";
import type { Making } from "./making.ts";
import { damageFound, whyLeftToFfmpeg } from "./remux.ts";
import { makeSubstitutes } from "./substitutes.ts";
import type { ConvertTask, Sidecar } from "./task.ts";
import { afterVerifying, type Unverified } from "./unverified.ts";
import { isForWriter, type WrittenFilm, writeByFfmpeg, writeByRemux } from "./write-film.ts";

/** Verified work files, ready to be put in place. */
export type OutputFiles = Making & {
  output: string;
  sidecars: Sidecar[];
  warnings: Warning[];
  encoder?: string;
  edit?: FileEdit;
};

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
  const isWrongSound = error instanceof PlayfitError && error.data.kind === "wrong-sound";
  // The fast AAC coder can spoil a loud, pure tone, and a change of channels that the probe missed upsets the timing.
  if (isWrongSound && !task.carefulSound) return produce({ ...task, carefulSound: true, soundFed: false }, steps);
  const fallback = isForWriter(task) ? whyLeftToFfmpeg(error) : undefined;
  if (fallback) {
    await task.files.remove(task.workPath(OUTPUT));
    return afterVerifying(await produce({ ...task, fallback }, steps), (product) => ({
      ...product,
      warnings: [...damageFound(error), ...product.warnings],
    }));
  }
  if (!(error instanceof PlayfitError)) throw error;
  if (error.data.kind === "wrong-captions") return produce({ ...task, captionsAsTextOnly: true }, steps);
  // No encoder keeps its ceiling exactly, least of all where frames come faster than the header says.
  const { pictureShare } = error.data;
  if (pictureShare && !task.isRateLowered)
    return produce({ ...task, plan: withPictureShare(task.plan, pictureShare), isRateLowered: true }, steps);
  // A cancel, a full disk, a bad source or wrong sound would end the next step in the same way.
  const [step = {}, next] = steps;
  if (!next || isWrongSound || !hasCode(error, "ffmpeg-failed", "verification-failed")) throw error;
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
  const { settings, request, files, fallback } = task;
  const byWriter = isForWriter(task);
  const output = task.workPath(OUTPUT);
  task.onProgress?.({ phase: "convert", fraction: 0 });
  const substitutes = task.plan.action === "none" ? undefined : await makeSubstitutes(task);
  const captions = await saveCaptions(task, step);
  const write = async (): Promise<WrittenFilm> => {
    if (!substitutes) return { ...(await copyWhole(task, output)), plan: task.plan };
    if (byWriter) return writeByRemux(task, substitutes, output);
    return writeByFfmpeg({ ...task, withoutCaptions: captions.removed }, step, substitutes, output);
  };
  const { plan, carried, streamStats, errors, ...converted } = await write();
  const pausing = substitutes && (await withLongPauses(task, streamStats));
  if (pausing) return produceWith({ ...task, plan: pausing }, step);
  await assertWholeSource(task, streamStats, errors.log);
  if (substitutes && !byWriter) await finishHeader(files, plan, output);
  if (carried && !byWriter) await carrySegment(files, output, carried);

  const warnings = [...(substitutes?.warnings ?? []), ...converted.warnings, ...captions.warnings];
  assertCaptionsKept(task, warnings);
  const sidecars = [...converted.sidecars, ...captions.sidecars];
  const encoder = plan.action === "transcode" ? stepName(step) : undefined;
  const madeBy = byWriter ? "remux" : substitutes ? "ffmpeg" : "copy";
  const product: OutputFiles = { output, sidecars, warnings, encoder, madeBy, fallback };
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
      const found = await verify({ ...task, plan }, evidence);
      if (carried) await checkSegment(files, output, carried);
      return { ...product, warnings: [...warnings, ...found] };
    },
  };
}
