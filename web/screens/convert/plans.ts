import { once } from "es-toolkit";
import { remembered } from "../../../shared/base/text/remember.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { hasAbility } from "../../../shared/convert/ffmpeg/trials.ts";
import { type PlannedRequest, planFeasibly } from "../../../shared/convert/pipeline/feasible.ts";
import { lookAtPicture } from "../../../shared/convert/pipeline/look.ts";
import {
  type Findings,
  type SubtitleLook,
  withSubtitlesSeen,
} from "../../../shared/convert/pipeline/look-at-subtitles.ts";
import { measurePeaks } from "../../../shared/convert/pipeline/measure-peaks.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import { codecName } from "../../../shared/media/info/codecs.ts";
import type { MediaInfo, Scan } from "../../../shared/media/info/media-info.ts";
import { unreadableTracks } from "../../../shared/media/ocr/preflight.ts";
import type { Ability, Plan, PlanRequest } from "../../../shared/plan/planner/plan.ts";
import { plan } from "../../../shared/plan/planner/planner.ts";
import { decompress } from "../../engines/bytes/decompress.ts";
import { PAGE_OCR_SUPPORT } from "../../engines/ocr/read.ts";
import { LARGEST_IN_MEMORY, REACHES_DISK, tooLargeForMemory } from "../../engines/storage/room.ts";
import type { Choices } from "./choices.ts";

export const INPUT = "/source";

/** A film's plan with a full ffmpeg, and either its plan in this browser or why there is none. */
export type FilmPlans = { choices: Choices; native: PlannedRequest; here?: PlannedRequest; obstacle?: string };

/** ffmpeg.wasm encodes a few frames of 1080p a second, so even this much takes hours. */
const LARGEST_ENCODED = 1e9;
const WITHOUT_DECODER = ["av1", "vvc"];

/** Gives the function that plans one film. It remembers what the trials of ffmpeg and the look at the picture showed. */
export function plannerOf(
  tools: Tools,
  probed: MediaInfo,
): (choices: Choices, request: PlanRequest) => Promise<FilmPlans> {
  const trials = new Map<Ability, Promise<boolean>>();
  const scans = new Map<number, Promise<Scan | undefined>>();
  const findings = new Map<string, Promise<Findings>>();
  const { ffmpeg } = tools;
  const measure = once(() => measurePeaks({ ffmpeg }, INPUT, probed));
  const look: SubtitleLook = {
    ...tools,
    path: INPUT,
    inflate: (packed, mostBytes) => decompress("deflate", packed, mostBytes),
    once: (key, find) => remembered(findings, key, find),
  };
  return async (choices, request) => {
    const { target, settings } = choices;
    const byHeader = plan(probed, target, settings, request);
    const obstacle = obstacleTo(byHeader);
    if (obstacle) return { choices, native: { request, plan: byHeader }, obstacle };
    const media = await withSubtitlesSeen(look, probed, (seen) => plan(seen, target, settings, request));
    const here = await planFeasibly(media, target, settings, request, {
      isAble: (ability, { streams }) =>
        remembered(trials, ability, () => hasAbility(ffmpeg, ability, INPUT, streams[0]?.source.index ?? 0)),
      look: (video) => remembered(scans, video.index, () => lookAtPicture({ ffmpeg }, INPUT, media, video)),
      measure,
      unreadable: async ({ streams }) =>
        unreadableTracks(
          streams.flatMap(({ action, source }) => (action === "ocr" ? source : [])),
          { ...PAGE_OCR_SUPPORT, defaultLanguage: settings.ocrDefaultLanguage },
        ),
    });
    const native = { request, plan: plan(here.plan.source, target, settings, request) };
    return here.plan.action === "refuse" && native.plan.action !== "refuse"
      ? { choices, native, obstacle: "The ffmpeg that runs in a browser cannot make this change." }
      : { choices, native, here };
  };
}

function obstacleTo({ action, source, result, streams }: Plan): string | undefined {
  if (action === "refuse") return undefined;
  const size = Math.max(source.size, result.size);
  if (action === "transcode" && size > LARGEST_ENCODED) {
    return `The picture must be encoded, which on a browser's one core would take many hours for a film of over ${formatBytes(LARGEST_ENCODED)}. There is no limit for devices that play its picture as it is.`;
  }
  if (!REACHES_DISK && size > LARGEST_IN_MEMORY) return tooLargeForMemory(LARGEST_IN_MEMORY);
  const stuck = streams.find((stream) => stream.action === "convert" && WITHOUT_DECODER.includes(stream.source.codec));
  return stuck && `The ffmpeg that runs in a browser cannot decode ${codecName(stuck.source.codec)}.`;
}
