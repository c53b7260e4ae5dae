import { isHdr, type MediaInfo, streamsOfType } from "../../media/info/media-info.ts";
import type { Target } from "../../plan/devices/target.ts";
import { mainPicture } from "../../plan/planner/main-picture.ts";
import type { PlanAction } from "../../plan/planner/plan.ts";
import type { Policy } from "../../plan/settings/schema.ts";
import { unplayedByAll } from "../../plan/versions/plays-on.ts";
import type { ItemFacts } from "./model.ts";

/** `devices` has what each name in the rules stands for. Nothing for a file without a picture. */
export function fileFacts(
  media: MediaInfo,
  plan: PlanAction,
  devices: ReadonlyMap<string, Target>,
  policy: Policy,
  versions: readonly MediaInfo[] = [],
): ItemFacts | undefined {
  const picture = mainPicture(media, policy);
  if ("code" in picture) return undefined;
  const { container, streams, size, duration } = media;
  const playsOn = (target: Target): boolean => unplayedByAll([media, ...versions], target, policy).length === 0;
  return {
    "playfit.plan": plan,
    "playfit.plays_on": [...devices].filter(([, target]) => playsOn(target)).map(([name]) => name),
    "playfit.container": container,
    "playfit.video_codec": picture.codec,
    "playfit.audio_codecs": [...new Set(streamsOfType(streams, "audio").map(({ codec }) => codec))],
    "playfit.bitrate": duration ? Math.round((size * 8) / duration) : null,
    "playfit.width": picture.width,
    "playfit.height": picture.height,
    "playfit.hdr": isHdr(picture),
  };
}
