import { PlayfitError } from "../../base/errors.ts";
import { msg } from "../../base/text/message.ts";
import { mayHideFields } from "../../media/fields/scan.ts";
import type { MediaInfo, Peaks, Scan, VideoStream } from "../../media/info/media-info.ts";
import type { OcrOutcome } from "../../media/ocr/preflight.ts";
import type { Target } from "../../plan/devices/target.ts";
import { playsAsItIs } from "../../plan/planner/as-it-is.ts";
import { whyLeftAlone } from "../../plan/planner/left-alone.ts";
import { lossesRefused } from "../../plan/planner/loss-gist.ts";
import type { Ability, Plan, PlanInput, PlanRequest } from "../../plan/planner/plan.ts";
import { plan } from "../../plan/planner/planner.ts";
import { copiesUnknownPeaks, peakInDoubt } from "../../plan/planner/total-bitrate.ts";
import type { Policy } from "../../plan/settings/schema.ts";

export type PlannedRequest = { plan: Plan; request: PlanRequest };

/** What the place that runs a plan can do. */
export type Capabilities = {
  isAble(ability: Ability, plan: Plan): Promise<boolean>;
  /** Those of the plan's picture tracks that OCR cannot read there. */
  unreadable(plan: Plan): Promise<[number, OcrOutcome][]>;
  /** Decodes parts of a picture. Without it, the header is believed. */
  look?(video: VideoStream): Promise<Scan | undefined>;
  /** Reads every packet. Without it, a file's average stands for its busiest seconds. */
  measure?(): Promise<Peaks>;
};

/**
 * Plans by the header, as if everything could be done. Then plans again, with a look at a picture that is to be encoded,
 * with the peaks of what is copied under a total cap, and without whatever the plan needs and this place lacks.
 */
export async function planFeasibly(
  probed: MediaInfo,
  target: Target,
  policy: Policy,
  asked: PlanRequest,
  capabilities: Capabilities,
): Promise<PlannedRequest> {
  const lacks: Ability[] = [];
  const ocr = new Map<number, OcrOutcome>();
  const request: PlanRequest = { ...asked, lacks, ocr };
  const lookedAt = new Set<number>();
  let media = probed;
  for (;;) {
    const planned = plan(media, target, policy, request);
    if (capabilities.measure && restsOnPeaks(planned, { media, target, policy, request })) {
      media = { ...media, peaks: await capabilities.measure() };
      continue;
    }
    const video = capabilities.look && doubtfulPictures(planned).find(({ index }) => !lookedAt.has(index));
    if (video) {
      lookedAt.add(video.index);
      const scan = await capabilities.look?.(video);
      media = {
        ...media,
        streams: media.streams.map((each) => (each.index === video.index ? { ...each, scan } : each)),
      };
      continue;
    }
    const able = await Promise.all(planned.needs.map((ability) => capabilities.isAble(ability, planned)));
    const missing = planned.needs.filter((ability, at) => !able[at] && !lacks.includes(ability));
    lacks.push(...missing);
    const reads = planned.streams.some(({ action }) => action === "ocr");
    const unreadable = (reads ? await capabilities.unreadable(planned) : []).filter(([index]) => !ocr.has(index));
    for (const [index, outcome] of unreadable) ocr.set(index, outcome);
    if (missing.length === 0 && unreadable.length === 0) return { plan: planned, request };
  }
}

/** A picture that is encoded anyway is not measured, unless the original might serve in place of its version. */
function restsOnPeaks(planned: Plan, input: PlanInput): boolean {
  // A loss may be needless once the peaks are known.
  const mayRun = planned.action !== "refuse" || lossesRefused(planned).length > 0;
  if (mayRun && copiesUnknownPeaks(planned, input)) return true;
  return input.request.lean === true && peakInDoubt(input) && playsAsItIs(input);
}

const doubtfulPictures = (planned: Plan): VideoStream[] =>
  whyLeftAlone(planned)
    ? []
    : planned.streams.flatMap(({ source, encoding }) =>
        encoding && source.type === "video" && mayHideFields(source) ? source : [],
      );

export function assertNotRefused({ refusals: [refusal] }: Plan): void {
  if (refusal) throw new PlayfitError(refusal.code === "no-video" ? "not-video" : "refused", msg`${refusal}.`);
}
