import { PlayfitError } from "../../../../shared/base/errors.ts";
import { streamsOfType, type VideoStream } from "../../../../shared/media/info/media-info.ts";
import type { Target } from "../../../../shared/plan/devices/target.ts";
import type { Plan, WarningCode } from "../../../../shared/plan/planner/plan.ts";
import { plan as planAgain } from "../../../../shared/plan/planner/planner.ts";
import { allowsLoss, type LossKind } from "../../../../shared/plan/settings/loss-kinds.ts";
import type { Policy } from "../../../../shared/plan/settings/schema.ts";

/** The tool itself causes every other kind of loss unasked, and its users rely on that. */
const ASKED_ABOUT: Partial<Record<WarningCode, LossKind>> = {
  "resolution-lowered": "resolution",
  "frame-rate-lowered": "frame-rate",
  "hdr-tone-mapped": "dynamic-range",
};

const pictureOf = ({ result }: Plan): VideoStream | undefined => streamsOfType(result.streams, "video")[0];

/** For work that gives up the source. A loss is accepted as far as the preset and the named models alone would cause it. */
export function assertConsented(plan: Plan, models: Target, policy: Policy): void {
  const losses = plan.warnings.filter(({ code }) => ASKED_ABOUT[code] && !allowsLoss(policy, ASKED_ABOUT[code]));
  if (losses.length === 0) return;
  const asked = planAgain(plan.source, models, policy, { container: plan.result.container });
  const got = pictureOf(plan);
  const wanted = pictureOf(asked);
  const isLower: Record<string, boolean> = {
    "resolution-lowered": (got?.height ?? 0) < (wanted?.height ?? 0),
    "frame-rate-lowered": (got?.frameRate ?? 0) < (wanted?.frameRate ?? 0),
  };
  const unasked = losses.filter(({ code }) => isLower[code] || !asked.warnings.some((each) => each.code === code));
  if (unasked.length === 0) return;
  throw new PlayfitError(
    "refused",
    `${unasked.map(({ message }) => message).join(". ")}. Nothing was changed: a family must suit its weakest model, ` +
      'and "all" (the default) and "chromecast" include the 720p Nest Hubs. Name your own models with --device or ' +
      "streaming_devices, or give --allow-quality-loss (allow_quality_loss = true).",
  );
}
