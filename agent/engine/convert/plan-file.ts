import type { Stats } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { parse } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, msg } from "../../../shared/base/text/message.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import type { Gpu } from "../../../shared/convert/ffmpeg/hardware.ts";
import { hasAbility } from "../../../shared/convert/ffmpeg/trials.ts";
import { assertNotRefused, type PlannedRequest, planFeasibly } from "../../../shared/convert/pipeline/feasible.ts";
import { probeFile } from "../../../shared/convert/pipeline/probe.ts";
import type { Recognised } from "../../../shared/convert/pipeline/recognised.ts";
import type { ConvertProgress, Tools } from "../../../shared/convert/pipeline/task.ts";
import { isLossless } from "../../../shared/media/info/codecs.ts";
import { mediaFromProbe } from "../../../shared/media/info/from-probe.ts";
import type { MediaInfo, Peaks, Scan, Stream, VideoStream } from "../../../shared/media/info/media-info.ts";
import type { OcrOptions } from "../../../shared/media/ocr/read-track.ts";
import type { Review } from "../../../shared/media/ocr/review.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { type Ability, type Plan, type PlanRequest, PREVIEW } from "../../../shared/plan/planner/plan.ts";
import type { Config } from "../../base/config/load.ts";
import { assertNotHalfEdited } from "../../base/files/half-edited.ts";
import type { FileState } from "../../base/files/identity.ts";
import { familiesFor, tryGpus } from "../ffmpeg/gpus.ts";
import { installHint } from "../ffmpeg/install-hint.ts";
import { memoize } from "../ffmpeg/memoize.ts";
import { hasForeignLink } from "../versions/links.ts";
import { planIfDisc } from "./plan-disc.ts";
import { type ProbeCache, probeOnce } from "./probe-once.ts";

/** All that the files of one run share. */
export type Run = Tools &
  Config & {
    /** Nothing will be converted. */
    previewOnly?: boolean;
    onPlan?(plan: Plan): void;
    /** Shares the GPUs among jobs that run at once: gives `work` one of those that would do, when one is free. */
    withGpu?<Result>(gpus: readonly Gpu[], work: (gpu: Gpu) => Promise<Result>): Promise<Result>;
    onProgress?(progress: ConvertProgress): void;
    /** Text that stands for a track, which is then not read. */
    knownTexts?: Recognised;
    /** Hears of each track that OCR has read, with its pictures. */
    onReview?(source: Stream, review: Review): void;
    /** Hands OCR to whoever has offered to do it. */
    withOcrTabs?(options: OcrOptions): OcrOptions;
    elsewhere?: Elsewhere;
    probes?: ProbeCache;
  };

/** What other machines could do for a run. */
export type Elsewhere = { abilities: readonly string[]; ocrLanguages: readonly string[]; isNative: boolean };

export type Planned = PlannedRequest & { source: FileState };

/** ffmpeg.wasm holds its output in memory and is many times slower than a native ffmpeg. */
export const WASM_SIZE_LIMIT = 200e6;

export function assertWithinWasmLimit({ ffmpeg, elsewhere }: Run, size: number): void {
  if (ffmpeg.kind === "native" || elsewhere?.isNative || size <= WASM_SIZE_LIMIT) return;
  throw new PlayfitError(
    "ffmpeg-missing",
    msg`Without a native ffmpeg, playfit converts files up to ${formatBytes(WASM_SIZE_LIMIT)}; ${installHint()}`,
  );
}

export async function statVideo(path: string): Promise<Stats> {
  const stats = await stat(path);
  await assertNotHalfEdited(path);
  if (stats.isFile()) return stats;
  const advice = stats.isDirectory()
    ? msg`a folder; name a file in it${inTerminal(", or use --in-place")}`
    : "not a regular file; name a video file";
  throw new PlayfitError("not-video", msg`It is ${advice}.`);
}

/** `configuration` is how ffprobe was built. */
export async function probeVideo(
  run: Run,
  path: string,
): Promise<{ source: FileState; media: MediaInfo; configuration?: string }> {
  const source = { path, stats: await statVideo(path) };
  const probe = await probeOnce(run.probes, source, async () => {
    const probed = await probeFile(run, path);
    return { media: mediaFromProbe(probed), configuration: probed.probe.program_version?.configuration };
  });
  return { ...probe, source };
}

/** A refusal is thrown after `onPlan` has seen the plan, unless the file is left alone on purpose. */
export async function planFile(run: Run, input: string, asked: PlanRequest, destination = input): Promise<Planned> {
  const { source, media, configuration } = await probeVideo(run, input);
  const linked = destination === input && !asked.lean && (await hasForeignLink(input, source.stats));
  // A preview takes ffprobe's word for what the build has, which saves starting ffmpeg.
  const planned = await planMedia(
    run,
    input,
    media,
    { linked, ...asked },
    {
      destination,
      isJob: true,
      configuration: run.previewOnly ? configuration : "",
    },
  );
  run.onPlan?.(planned.plan);
  if (!whyLeftAlone(planned.plan)) assertNotRefused(planned.plan);
  return { ...planned, source };
}

/** A refusal is a plan like any other here. */
export async function previewPlan(run: Run, input: string): Promise<Plan> {
  const disc = await planIfDisc(run, input);
  if (disc) return disc.plan;
  const { source, media, configuration } = await probeVideo(run, input);
  const linked = await hasForeignLink(input, source.stats);
  return (await planMedia(run, input, media, { ...PREVIEW, linked }, { configuration })).plan;
}

/** Plans as if ffmpeg could do everything, then again without whatever the plan needs and this ffmpeg lacks. */
export async function planMedia(
  run: Run,
  input: string,
  media: MediaInfo,
  asked: PlanRequest,
  { destination = input, configuration = "", isJob = false, byHeader = false } = {},
): Promise<PlannedRequest> {
  // A job may meet captions that the probe did not. A scan is spared the folder's listing where it can be.
  const takenSidecars =
    asked.takenSidecars ?? (isJob || media.streams.some(mayGoBeside) ? await sidecarEndings(destination) : []);
  const request: PlanRequest = { name: parse(destination).name, ...asked, takenSidecars };
  const looks = media.streams.some(({ type }) => type === "subtitle") && !byHeader && !asked.literalTracks;
  const seen = looks ? await (await import("./subtitles-seen.ts")).seeSubtitles(run, input, media, request) : media;
  return planFeasibly(seen, run.target, run.settings, request, {
    isAble: async (ability, plan) =>
      run.elsewhere?.abilities.includes(ability) ||
      isBuiltWith(configuration, ability) ||
      isAble(run, ability, input, plan),
    look: byHeader ? undefined : (video) => lookOnce(run, input, media, video),
    measure: byHeader ? undefined : () => measureOnce(run, input, media),
    unreadable: async (plan) =>
      (await import("../ocr/preflight.ts")).predictedFailures(plan, run.settings, run.elsewhere?.ocrLanguages),
  });
}

function mayGoBeside(stream: Stream): boolean {
  if (stream.type === "audio") return isLossless(stream) || stream.channels > 6;
  return stream.type === "subtitle" || (stream.type === "video" && Boolean(stream.closedCaptions));
}

async function lookOnce(run: Run, path: string, media: MediaInfo, video: VideoStream): Promise<Scan | undefined> {
  const { lookAtPicture } = await import("../../../shared/convert/pipeline/look.ts");
  const look = async () => ({ scan: await lookAtPicture(run, path, media, video) });
  return (await probeOnce(run.probes, { path, stats: await stat(path) }, look, `picture ${video.index}`)).scan;
}

async function measureOnce(run: Run, path: string, media: MediaInfo): Promise<Peaks> {
  const { measurePeaks } = await import("../../../shared/convert/pipeline/measure-peaks.ts");
  return probeOnce(run.probes, { path, stats: await stat(path) }, () => measurePeaks(run, path, media), "peaks");
}

const LIBRARIES: Partial<Record<Ability, string>> = { "tone-map": "libzimg", "encode-h264": "libx264" };

const isBuiltWith = (configuration: string, ability: Ability): boolean =>
  configuration.split(" ").includes(`--enable-${LIBRARIES[ability]}`);

export async function isAble(
  { ffmpeg, settings }: Run,
  ability: Ability,
  input: string,
  planned: Plan,
): Promise<boolean> {
  const ask = (): Promise<boolean> => hasAbility(ffmpeg, ability, input, planned.streams[0]?.source.index ?? 0);
  // The Dolby Vision trials read the film itself, so their answer holds for it alone.
  if (await (ability === "dvh1-tag" || ability === "dolby-vision-tone-map" ? ask() : memoize(ffmpeg, ability, ask))) {
    return true;
  }
  if (ability !== "encode-h264" && ability !== "encode-hevc") return false;
  const trials = await tryGpus(ffmpeg, familiesFor(settings.hwAccel), ability === "encode-h264" ? "h264" : "hevc", 8);
  return trials.some((trial) => trial.available);
}

/** What follows the film's stem in the names of the files beside it, in lower case. */
export async function sidecarEndings(film: string): Promise<string[]> {
  const { dir, name } = parse(film);
  const names = (await readdir(dir).catch(() => [])).map((each) => each.toLowerCase());
  const stem = name.toLowerCase();
  return names.filter((each) => each.startsWith(`${stem}.`)).map((each) => each.slice(stem.length));
}
