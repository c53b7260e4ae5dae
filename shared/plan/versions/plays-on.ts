import type { MediaInfo } from "../../media/info/media-info.ts";
import { inMainShape } from "../../media/info/media-info.ts";
import { perTarget } from "../devices/per-target.ts";
import type { Target } from "../devices/target.ts";
import { videoReasons } from "../devices/video-support.ts";
import { unplayedOn } from "../planner/as-it-is.ts";
import { mainPicture } from "../planner/main-picture.ts";
import type { Policy } from "../settings/schema.ts";

/** The ids of the devices that play none of a film's files. Assumed limits count here, as they do for a version. */
export function unplayedByAll(files: readonly MediaInfo[], target: Target, policy: Policy): string[] {
  let left = target.map(({ id }) => id);
  for (const media of files) {
    const picture = left.length > 0 && mainPicture(media, policy);
    if (!picture || "code" in picture) continue;
    const reasons = videoReasons(target, inMainShape(picture), media.container);
    const objectors = unplayedOn({ media, target, policy, request: {} }, { streams: [{ reasons }] });
    left = left.filter((id) => objectors.includes(id));
  }
  return left;
}

const without = perTarget((target, ids: readonly string[]): Target => target.filter(({ id }) => !ids.includes(id)));

/** The devices that the film itself must suit, when those in `served` have a version of it. */
export const unserved = (target: Target, served?: readonly string[]): Target =>
  served ? without(target, served) : target;
