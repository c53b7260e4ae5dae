import { parseLanguage, spokenLanguage } from "../../../shared/base/languages/language.ts";
import { stemOf } from "../../../shared/base/paths/names.ts";
import { etaTracker } from "../../../shared/convert/pipeline/eta.ts";
import type { PlannedRequest } from "../../../shared/convert/pipeline/feasible.ts";
import { make } from "../../../shared/convert/pipeline/make.ts";
import { produce } from "../../../shared/convert/pipeline/produce.ts";
import {
  failedText,
  onResultClock,
  type Recognised,
  type TrackText,
  trackText,
} from "../../../shared/convert/pipeline/recognised.ts";
import type { ConvertProgress } from "../../../shared/convert/pipeline/task.ts";
import type { Stream } from "../../../shared/media/info/media-info.ts";
import { newWarnings, type Plan } from "../../../shared/plan/planner/plan.ts";
import type { BlobFiles } from "../../engines/ffmpeg/blob-files.ts";
import { wasmFfmpeg } from "../../engines/ffmpeg/wasm.ts";
import { readPictures } from "../../engines/ocr/read.ts";
import { inWorkspace, type Results } from "../../engines/storage/workspace.ts";
import type { TaskProgress } from "../../kit/charts.tsx";
import { savingProgress, taskProgressOf } from "../../plan/progress.ts";
import { keepTranscript, latestTranscriptOf, type Transcript } from "../../subtitles/transcripts.ts";
import type { Choices } from "./choices.ts";
import { INPUT } from "./plans.ts";
import { type FinishedConversion, resultName } from "./result.ts";

export type ConvertRequest = {
  file: File;
  choices: Choices;
  planned: PlannedRequest;
  signal: AbortSignal;
  report(step: TaskProgress): void;
};

/** Runs the same pipeline as the agent, on ffmpeg.wasm and blobs. */
export async function runHere(request: ConvertRequest): Promise<FinishedConversion> {
  const { action, result } = request.planned.plan;
  const { files, readings, warnings, release } = await inWorkspace({
    // A plain copy only refers to its source.
    bytes: action === "none" ? 0 : result.size,
    signal: request.signal,
    work: (files) => convertIn(files, request),
    onSaving: (fraction) => request.report(savingProgress(fraction)),
  });
  const [film, ...sidecars] = files;
  if (!film) throw new Error("the conversion made no file");
  return { film, sidecars, readings, warnings, release };
}

async function convertIn(
  files: BlobFiles,
  { file, choices, planned, signal, report }: ConvertRequest,
): Promise<Results & Pick<FinishedConversion, "readings" | "warnings">> {
  files.blobs.set(INPUT, file);
  const paced = etaTracker();
  const given = parseLanguage(choices.settings.ocrDefaultLanguage);
  const readings: Transcript[] = [];

  const textOf = async (track: Stream, { source }: Plan, stop: AbortSignal): Promise<TrackText> => {
    const language = spokenLanguage(track.language) ?? given;
    const transcript =
      (await latestTranscriptOf(file, track.index, language)) ??
      (await keepTranscript(file, track, await readPictures({ file, track, language, engine: "auto", signal: stop })));
    readings.push(transcript);
    return trackText(track, onResultClock(transcript.review.reading, source), given, transcript.corrections());
  };
  const recognise = async (plan: Plan, stop: AbortSignal): Promise<Recognised> => {
    const texts: Recognised = new Map();
    for (const { source } of plan.streams.filter(({ action }) => action === "ocr")) {
      texts.set(source.index, await textOf(source, plan, stop).catch(failedText));
    }
    return texts;
  };
  const place = {
    files,
    signal,
    target: choices.target,
    settings: choices.settings,
    input: INPUT,
    ffmpeg: wasmFfmpeg(files),
    workPath: (name: string): string => `/work/${name}`,
    onProgress: (progress: ConvertProgress): void => report(taskProgressOf(paced(progress, performance.now()))),
  };
  const draft = await make({ ...place, recognise, produce: (work) => produce({ ...place, ...work }, [{}]) }, planned);
  const { plan, product } = await draft.verify();
  if (!product) throw new Error("only in-place work can end without a file");

  const name = resultName(file.name, plan.result.container);
  const sidecars = product.sidecars.map(({ path, ending }) => ({ path, name: stemOf(name) + ending }));
  const warnings = [...newWarnings(plan.warnings, planned.plan.warnings), ...product.warnings];
  return { results: [{ path: product.output, name }, ...sidecars], readings, warnings };
}
