import { PlayfitError } from "../../base/errors.ts";
import { msg } from "../../base/text/message.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import type { OcrOutcome } from "../../media/ocr/preflight.ts";
import type { Target } from "../../plan/devices/target.ts";
import type { Ability, Plan, PlanRequest } from "../../plan/planner/plan.ts";
import { plan } from "../../plan/planner/planner.ts";
import type { Policy } from "../../plan/settings/schema.ts";

export type PlannedRequest = { plan: Plan; request: PlanRequest };

/** What the place that runs a plan can do. */
export type Capabilities = {
  isAble(ability: Ability, plan: Plan): Promise<boolean>;
  /** Those of the plan's picture tracks that OCR cannot read there. */
  unreadable(plan: Plan): Promise<[number, OcrOutcome][]>;
};

/** Plans as if everything could be done, then again without whatever the plan needs and this place lacks. */
export async function planFeasibly(
  media: MediaInfo,
  target: Target,
  policy: Policy,
  asked: PlanRequest,
  capabilities: Capabilities,
): Promise<PlannedRequest> {
  const lacks: Ability[] = [];
  const ocr = new Map<number, OcrOutcome>();
  const request: PlanRequest = { ...asked, lacks, ocr };
  for (;;) {
    const planned = plan(media, target, policy, request);
    const able = await Promise.all(planned.needs.map((ability) => capabilities.isAble(ability, planned)));
    const missing = planned.needs.filter((ability, at) => !able[at] && !lacks.includes(ability));
    lacks.push(...missing);
    const reads = planned.streams.some(({ action }) => action === "ocr");
    const unreadable = (reads ? await capabilities.unreadable(planned) : []).filter(([index]) => !ocr.has(index));
    for (const [index, outcome] of unreadable) ocr.set(index, outcome);
    if (missing.length === 0 && unreadable.length === 0) return { plan: planned, request };
  }
}

export function assertNotRefused({ refusals: [refusal] }: Plan): void {
  if (refusal) throw new PlayfitError(refusal.code === "no-video" ? "not-video" : "refused", msg`${refusal}.`);
}
