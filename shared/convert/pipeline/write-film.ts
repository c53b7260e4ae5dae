import { partition } from "es-toolkit";
import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { PlayfitError } from "../../base/errors.ts";
import { flag, msg } from "../../base/text/message.ts";
import { partWith } from "../../media/containers/ebml-writer.ts";
import { ID } from "../../media/containers/matroska.ts";
import { UnusualFile } from "../../media/containers/unusual.ts";
import { chapterShift } from "../../plan/planner/chapters.ts";
import { fitMetadata } from "../../plan/planner/metadata.ts";
import { isNearZero, keepsSegment, suitsWriter } from "../../plan/planner/own-writer.ts";
import {
  embedded,
  extracted,
  isWork,
  newWarnings,
  type Plan,
  type Warning,
  type Written,
} from "../../plan/planner/plan.ts";
import { allowsLoss } from "../../plan/settings/loss-kinds.ts";
import { newTextsArgs } from "../ffmpeg/convert-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import type { EncoderStep } from "../ffmpeg/hardware.ts";
import { execute } from "../ffmpeg/runner.ts";
import { type Carried, roomToCarry, segmentToCarry } from "./carry-segment.ts";
import { type Converted, convert } from "./convert.ts";
import { headerChangesOf } from "./header-changes.ts";
import { newTracksPath, remuxListed } from "./remux.ts";
import type { Substitutes } from "./substitutes.ts";
import type { ConvertTask } from "./task.ts";

/** `plan` is what the file is to be held against, and `carried` what it must have of the source's segment. */
export type WrittenFilm = Converted & { plan: Plan; carried?: Carried };

export const isForWriter = ({ plan, fallback }: ConvertTask): boolean =>
  isWork(plan.action) && fallback === undefined && suitsWriter(plan.source, plan.result.container, plan.streams);

/** The writer leaves the clock as it is, and with it the chapters. */
export async function writeByRemux(task: ConvertTask, { files }: Substitutes, output: string): Promise<WrittenFilm> {
  const { plan, request } = task;
  const { start, chapterList } = plan.source;
  // Players disagree on whether a separate file's times count from zero or from the film's first packet.
  if (!isNearZero(start) && plan.streams.some(({ sidecar, action }) => sidecar !== undefined || action === "ocr"))
    throw new UnusualFile("Its clock starts late, and must start at zero for the files beside it");
  const carried = await segmentToCarry(task, { isAnother: request.lean });
  const made = embedded(plan.streams).filter(({ action }) => action !== "copy");
  const [texts, newTracks] = partition(made, ({ output }) => files.has(output));
  const segmentUid = partWith(carried.ties, ID.segmentUid)?.data;
  const write = async (content?: ByteSource): Promise<Converted> => {
    const remux = {
      output,
      newTracks,
      texts: content && { tracks: texts, content },
      changes: headerChangesOf(plan),
      segmentUid,
    };
    return newTracks.length > 0 || extracted(plan.streams).length > 0
      ? convert({ ...task, remux }, {}, files, newTracksPath(task))
      : { ...(await remuxListed(task, remux)), sidecars: [], warnings: [] };
  };
  const converted = await (texts.length > 0 ? task.files.read(await writeTexts(task, texts, files), write) : write());
  return { ...converted, carried, plan: { ...plan, result: { ...plan.result, start, chapterList } } };
}

/** Gives the file's path. A writer that waited for ffmpeg's next cue would fall far behind it, and read the film again. */
async function writeTexts(
  { ffmpeg, plan, signal, workPath }: ConvertTask,
  texts: readonly Written[],
  substitutes: Substitutes["files"],
): Promise<string> {
  const path = workPath("new-texts-output.part");
  assertSucceeded(await execute(ffmpeg, "ffmpeg", newTextsArgs(plan, texts, substitutes, path), { signal }));
  return path;
}

export async function writeByFfmpeg(
  task: ConvertTask,
  step: EncoderStep,
  { files }: Substitutes,
  output: string,
): Promise<WrittenFilm> {
  const { plan, warnings: lost } = withoutWriter(task);
  const shift = chapterShift(plan.source);
  const carried = keepsSegment(plan.source.container, plan.result.container)
    ? await segmentToCarry(task, { shift: isNearZero(shift) ? 0 : shift, isAnother: task.request.lean })
    : undefined;
  const tieRoom = carried && roomToCarry(carried);
  const converted = await convert({ ...task, plan, tieRoom }, step, files, output);
  return { ...converted, plan, carried, warnings: [...lost, ...(carried?.warnings ?? []), ...converted.warnings] };
}

/** The plan less what only the writer would have kept. Such a loss was not foreseen, so it has had no consent. */
export function withoutWriter({
  plan,
  fallback,
  request,
  settings,
}: Pick<ConvertTask, "plan" | "fallback" | "request" | "settings">): { plan: Plan; warnings: Warning[] } {
  if (fallback === undefined) return { plan, warnings: [] };
  const container = plan.result.container === "webm" ? "webm" : "mkv";
  const fit = (copies: boolean) =>
    fitMetadata(container, plan.source, plan.streams, { segment: true, chapters: true, copies });
  const [kept, fitted] = [fit(true), fit(false)];
  const warnings = newWarnings(fitted.warnings, kept.warnings);
  const grave = warnings.find(({ code }) => code === "hdr10-plus-lost");
  if (grave && (request.inPlace || request.copyOnly) && !allowsLoss(settings, "dynamic-range")) {
    const advice = msg`accept that with ${flag("allowLoss", "dynamic-range")}, or convert to a new file`;
    throw new PlayfitError(
      "refused",
      msg`${fallback}, so ffmpeg must write it. ${grave}. The film is untouched; ${advice}.`,
    );
  }
  // The work files are known by the streams that they become, so those stay the same objects.
  const streams = plan.streams.map((stream, at) => (stream.action === "copy" && fitted.streams[at]) || stream);
  return { plan: { ...plan, streams }, warnings };
}
