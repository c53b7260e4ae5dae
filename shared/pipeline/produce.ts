import { isMatroska, isMp4Family } from "../containers/containers.ts";
import { matroskaPatches, mp4Patches } from "../containers/finish.ts";
import { hasCode, messageOf } from "../errors.ts";
import { convertArgs, sourceArgs } from "../ffmpeg/convert-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { type EncoderStep, stepName } from "../ffmpeg/hardware.ts";
import { execute, logged, type Outcome } from "../ffmpeg/runner.ts";
import { soundFeeders } from "../ffmpeg/sound-feed.ts";
import type { Stream } from "../media/media-info.ts";
import { embedded, extracted, losesDolbyVision, type StreamPlan, type Warning } from "../plan/plan.ts";
import { assertWholeSource } from "../verify/source-length.ts";
import { startTally, type Tallies, talliedStreams, tallyFile, tallyOfCues } from "../verify/tally.ts";
import { verify } from "../verify/verify.ts";
import { indexRoom } from "./index-room.ts";
import { convertedTexts, makeStandIns } from "./stand-ins.ts";
import type { Sidecar, Task } from "./task.ts";

/** Verified work files, ready to be put in place. */
export type Product = { output: string; sidecars: Sidecar[]; warnings: Warning[]; encoder?: string };

type Written = Outcome & {
  tallies: Tallies /** Of the text tracks as they were rewritten. */;
  rewritten?: Tallies;
  warnings: Warning[];
};

/** Carries out a plan with each encoder step in turn, until one gives a result that passes verification. */
export async function produce(task: Task, steps: readonly EncoderStep[]): Promise<Product> {
  const [step = {}, ...fallbacks] = steps;
  const output = task.workPath("output.part");
  try {
    const product = await produceWith(task, step, output);
    return { ...product, encoder: task.plan.action === "transcode" ? stepName(step) : undefined };
  } catch (error) {
    // A cancel, a full disk or a bad source would end the next step in the same way.
    const [next] = fallbacks;
    if (!next || !hasCode(error, "ffmpeg-failed", "verification-failed")) throw error;
    await task.files.remove(output);
    const product = await produce(task, fallbacks);
    const cause = /\((.*)\)/.exec(messageOf(error))?.[1] ?? messageOf(error);
    const message = `Encoding by ${stepName(step)} failed (${cause}), so ${stepName(next)} took over`;
    return { ...product, warnings: [{ code: "hardware-fallback", message }, ...product.warnings] };
  }
}

async function produceWith(task: Task, step: EncoderStep, output: string): Promise<Product> {
  const { plan, settings, job } = task;
  task.onProgress?.({ phase: "convert", fraction: 0 });
  const written = plan.action === "none" ? await copyWhole(task, output) : await convert(task, step, output);
  assertSucceeded(written);
  await assertWholeSource(task, written.tallies);
  const tallies = new Map([...written.tallies, ...(written.rewritten ?? [])]);
  if (plan.action !== "none") await finishHeader(task, output);

  const isEmpty = ({ source }: StreamPlan): boolean => !tallies.get(source.index)?.packets;
  const sidecars = extracted(plan.streams)
    .filter((stream) => !isEmpty(stream))
    .map((stream) => ({ stream, path: sidecarPath(task, stream.source) }));
  for (const { source } of extracted(plan.streams).filter(isEmpty)) {
    const message = `Subtitle stream ${source.index} has no cues, so no file is written for it`;
    written.warnings.push({ code: "stream-dropped", stream: source.index, message });
  }
  if (!settings.validateOutput && !job.inPlace) return { output, sidecars, warnings: written.warnings };
  task.onProgress?.({ phase: "verify" });
  const warnings = await verify(task, { output, sidecars, source: tallies, sourceErrors: written.log });
  return { output, sidecars, warnings: [...written.warnings, ...warnings] };
}

const sidecarPath = ({ workPath }: Task, { index }: Stream): string => workPath(`sidecar-${index}.part`);

async function copyWhole({ ffmpeg, files, plan, input, signal }: Task, output: string): Promise<Written> {
  await files.copy(input, output);
  return { ...(await tallyFile(ffmpeg, sourceArgs(plan, input), talliedStreams(plan), signal)), warnings: [] };
}

/** Starts with the quick ways, and repeats the run without one that turns out not to work for this file. */
async function convert(
  task: Task,
  step: EncoderStep,
  output: string,
  ways = { checkText: task.plan.action === "transcode", indexRoom: indexRoom(task.plan) },
): Promise<Written> {
  const { plan, input, settings, signal, soundFed } = task;
  const { paths: standIns, cues, warnings } = await makeStandIns(task, ways.checkText);
  const args = convertArgs({
    plan,
    input,
    output,
    step,
    settings,
    standIns,
    soundFed,
    indexRoom: ways.indexRoom,
    sidecarPath: (stream) => sidecarPath(task, stream),
  });
  const { tallies, onOutput } = startTally(talliedStreams(plan));
  const { duration } = plan.source;
  const onProgress = (seconds: number): void =>
    task.onProgress?.({ phase: "convert", fraction: duration && Math.min(seconds / duration, 1) });
  const feeders = soundFed ? soundFeeders(plan, sourceArgs(plan, input)) : [];
  const outcome = await execute(task.ffmpeg, "ffmpeg", args, { onOutput, onProgress, signal, feeders });

  const cutsCues = convertedTexts(plan).some(
    ({ source, output: made }) =>
      made.codec === "mov_text" && !cues.has(source.index) && tallies.get(source.index)?.overlaps,
  );
  if (!ways.checkText && (cutsCues || logged(outcome, /Invalid UTF-8/)))
    return convert(task, step, output, { ...ways, checkText: true });
  if (ways.indexRoom && logged(outcome, /moov_size is too small/))
    return convert(task, step, output, { ...ways, indexRoom: undefined });
  return {
    ...outcome,
    tallies,
    rewritten: new Map([...cues].map(([index, list]) => [index, tallyOfCues(list)])),
    warnings,
  };
}

async function finishHeader({ plan, files }: Task, output: string): Promise<void> {
  const { container } = plan.result;
  if (!isMatroska(container) && !isMp4Family(container)) return;
  const tracks = embedded(plan.streams).map((stream) => ({
    switchedOff: stream.output.type === "subtitle" && !stream.output.flags.default,
    withoutDolbyVision: losesDolbyVision(stream),
  }));
  const patches = await files.read(output, (source) =>
    (isMatroska(container) ? matroskaPatches : mp4Patches)(source, tracks),
  );
  await files.patch(output, patches);
}
