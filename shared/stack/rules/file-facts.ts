import { isHdr, type MediaInfo, streamsOfType } from "../../media/info/media-info.ts";
import { targetFor } from "../../plan/devices/learned.ts";
import { startingSound, streamReasons } from "../../plan/devices/playback.ts";
import type { Target } from "../../plan/devices/target.ts";
import { unplayedReasons } from "../../plan/planner/container-choice.ts";
import { mainPicture } from "../../plan/planner/main-picture.ts";
import type { PlanAction } from "../../plan/planner/plan.ts";
import type { Policy } from "../../plan/settings/schema.ts";
import type { ItemFacts } from "./model.ts";

/** `devices` has what each name in the rules stands for. Nothing for a file without a picture. */
export function fileFacts(
  media: MediaInfo,
  plan: PlanAction,
  devices: ReadonlyMap<string, Target>,
  policy: Policy,
): ItemFacts | undefined {
  const picture = mainPicture(media, policy);
  if ("code" in picture) return undefined;
  const { container, streams, size, duration } = media;
  const playsOn = (target: Target): boolean =>
    unplayedReasons(targetFor(target, media), container).length === 0 &&
    target.every((device) =>
      [picture, startingSound(device, media)].every(
        (stream) => !stream || streamReasons(device, stream, container, policy.passthrough).length === 0,
      ),
    );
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
