import { hasCode, PlayfitError } from "../../base/errors.ts";
import { msg } from "../../base/text/message.ts";
import type { Plan, Warning } from "../../plan/planner/plan.ts";
import { type EncoderStep, stepName } from "../ffmpeg/hardware.ts";
import { assertWholeSource } from "../verify/source-length.ts";
import { verify } from "../verify/verify.ts";
import { convert, copyWhole } from "./convert.ts";
import { finishHeader } from "./finish-header.ts";
import { makeStandIns } from "./stand-ins.ts";
import type { Sidecar, Task } from "./task.ts";

/** Verified work files, ready to be put in place. */
export type Product = { output: string; sidecars: Sidecar[]; warnings: Warning[]; encoder?: string };

/** Carries out a plan with each encoder step in turn, until one gives a result that passes verification. */
export async function produce(task: Task, steps: readonly EncoderStep[]): Promise<Product> {
  const [step = {}, ...fallbacks] = steps;
  const output = task.workPath("output.part");
  try {
    const product = await produceWith(task, step, output);
    return { ...product, encoder: task.plan.action === "transcode" ? stepName(step) : undefined };
  } catch (error) {
    if (!(error instanceof PlayfitError)) throw error;
    const unpadded = error.data.kind === "sound-doubled" && withoutPadding(task.plan);
    if (unpadded) return produce({ ...task, plan: unpadded }, steps);
    // A cancel, a full disk or a bad source would end the next step in the same way.
    const [next] = fallbacks;
    if (!next || !hasCode(error, "ffmpeg-failed", "verification-failed")) throw error;
    await task.files.remove(output);
    const product = await produce(task, fallbacks);
    const cause = error.data.evidence ?? error;
    const said = msg`Encoding by ${stepName(step)} failed (${cause}), so ${stepName(next)} took over`;
    return { ...product, warnings: [{ code: "hardware-fallback", ...said }, ...product.warnings] };
  }
}

/** Where a delayed track changes its channels, ffmpeg pads the delay again at each change. Nothing if none is padded. */
function withoutPadding(plan: Plan): Plan | undefined {
  const streams = plan.streams.map((stream) => {
    const { source, action } = stream;
    const padded = source.type === "audio" && action === "convert" && !source.changesFormat;
    return padded ? { ...stream, source: { ...source, changesFormat: true } } : stream;
  });
  return streams.some((stream, at) => stream !== plan.streams[at]) ? { ...plan, streams } : undefined;
}

async function produceWith(task: Task, step: EncoderStep, output: string): Promise<Product> {
  const { plan, settings, request } = task;
  task.onProgress?.({ phase: "convert", fraction: 0 });
  const standIns = plan.action === "none" ? undefined : await makeStandIns(task);
  const { tallies, errors, sidecars, ...converted } = await (standIns
    ? convert(task, step, standIns.files, output)
    : copyWhole(task, output));
  await assertWholeSource(task, tallies, errors);
  if (standIns) await finishHeader(task.files, plan, output);

  const warnings = [...(standIns?.warnings ?? []), ...converted.warnings];
  if (!settings.validateOutput && !request.inPlace) return { output, sidecars, warnings };
  task.onProgress?.({ phase: "verify" });
  const evidence = { output, sidecars, source: tallies, standIns: standIns?.tallies, sourceErrors: errors };
  return { output, sidecars, warnings: [...warnings, ...(await verify(task, evidence))] };
}
