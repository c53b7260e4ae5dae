import { stemOf } from "../../base/paths/names.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { unreadableTracks } from "../../media/ocr/foresee.ts";
import { startingSound } from "../devices/playback.ts";
import type { Reason } from "../devices/reason.ts";
import { planAttempt } from "../planner/attempt.ts";
import { containerOptions, unplayedReasons } from "../planner/container-choice.ts";
import { QUALITY_LOSSES } from "../planner/encoding.ts";
import { mainPicture } from "../planner/main-picture.ts";
import type { Attempt, Plan, PlanInput } from "../planner/plan.ts";
import { plan } from "../planner/planner.ts";
import { pendingRules } from "../planner/rule-stamp.ts";
import { selectTracks } from "../planner/selection.ts";
import { soundReasons } from "../planner/sound-formats.ts";
import { CAUSES, causesIn, containerCause } from "./causes.ts";
import { factsOf, type IndexEntry, mediaOf } from "./census.ts";
import { joinObstacles, type Obstacles, type Rules, type Verdict } from "./verdict.ts";

/** What the agent would plan the file from. */
function planInput(entry: IndexEntry, media: MediaInfo, { target, policy, reach }: Rules): PlanInput {
  const ocr = new Map(unreadableTracks(media.streams, reach));
  return { media, target, policy, request: { ...factsOf(entry), inPlace: true, name: stemOf(entry.path), ocr } };
}

export function planEntry(entry: IndexEntry, rules: Rules): Plan | undefined {
  const media = mediaOf(entry);
  return media && plan(media, rules.target, rules.policy, planInput(entry, media, rules).request);
}

export const devicesOf = (reasons: readonly Reason[]): string[] =>
  [...new Set(reasons.map(({ device }) => device))].filter((device) => device !== undefined);

export function containerObstacles({ target, policy }: Rules, container: MediaInfo["container"]): Obstacles {
  const causes = containerOptions(container, target, policy).mustMove ? [containerCause(container)] : [];
  return { causes, devices: devicesOf(unplayedReasons(target, container)) };
}

/** The devices on which the sound that starts does not play. */
export function silentDevices(attempt: Attempt): string[] {
  const [ofDefault, ofFirst] = [false, true].map((firstAudioOnly) => {
    const track = startingSound({ firstAudioOnly }, attempt.media);
    return new Set(track && soundReasons(attempt, track).map(({ device }) => device));
  });
  return attempt.target
    .filter(({ id, firstAudioOnly }) => (firstAudioOnly ? ofFirst : ofDefault)?.has(id))
    .map(({ id }) => id);
}

/** The verdict from a whole plan. It is exact, and too slow for every file of a library. */
export function wholeVerdict(entry: IndexEntry, rules: Rules): Verdict {
  const media = mediaOf(entry);
  const picture = media && mainPicture(media, rules.policy);
  if (!media || !picture || "code" in picture) {
    const obstacles = { causes: ["Cannot be read"], devices: rules.target.map(({ id }) => id) };
    return {
      action: "refuse",
      seconds: 0,
      sizeAfter: entry.size,
      losesQuality: false,
      readsPictures: false,
      obstacles,
    };
  }
  const input = planInput(entry, media, rules);
  const { action, result, warnings, streams } = plan(media, input.target, input.policy, input.request);
  const attempt = { ...input, policy: pendingRules(media, input.policy), container: media.container };
  const asItIs = planAttempt(attempt, picture, selectTracks(media, attempt.policy));
  const ofStreams = {
    causes: [...causesIn(asItIs.streams), ...(asItIs.reasons.length > 0 ? [CAUSES.title] : [])],
    devices: [...new Set([...devicesOf(asItIs.streams[0]?.reasons ?? []), ...silentDevices(attempt)])],
  };
  const works = action !== "none" && action !== "refuse";
  return {
    action,
    container: works ? result.container : media.container,
    seconds: media.duration ?? 0,
    sizeAfter: works ? result.size : entry.size,
    losesQuality: warnings.some(({ code }) => QUALITY_LOSSES.includes(code)),
    readsPictures: works && streams.some((stream) => stream.action === "ocr"),
    obstacles: joinObstacles(containerObstacles(rules, media.container), ofStreams),
  };
}
