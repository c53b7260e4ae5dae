import { msg, set } from "../../base/text/message.ts";
import { type Container, containerName, isMp4Family, isWritable } from "../../media/containers/containers.ts";
import type { MediaInfo, VideoStream } from "../../media/info/media-info.ts";
import { withPurposes } from "../../media/info/purpose.ts";
import { targetFor } from "../devices/learned.ts";
import { hasReason, type Reason, summarizeReasons } from "../devices/reason.ts";
import type { Target } from "../devices/target.ts";
import type { Policy } from "../settings/schema.ts";
import { sparingThePicture } from "./assumed-limits.ts";
import { planAttempt } from "./attempt.ts";
import { withConsent } from "./consent.ts";
import { cheapest, containerOptions, unplayedReasons } from "./container-choice.ts";
import { withCopiesOnly } from "./copy-only.ts";
import { discRefusal } from "./disc.ts";
import { withHardLink } from "./hard-links.ts";
import { mainPicture } from "./main-picture.ts";
import { withOtherProgrammes } from "./other-programmes.ts";
import {
  type Attempt,
  emptyDraft,
  isWork,
  type Plan,
  type PlanInput,
  type PlanRequest,
  type StreamPlan,
} from "./plan.ts";
import { channelsOf, leadingPicture } from "./programmes.ts";
import { hasTrackRules, pendingRules, withStamp, withTextStamp } from "./rule-stamp.ts";
import { selectTracks, wrongChoice } from "./selection.ts";
import { withVersionMark } from "./version-mark.ts";
import { withinWorkLimit } from "./work-limit.ts";

/** Works out the least change that makes the file play on every device. Planning its result finds no work. */
export function plan(media: MediaInfo, target: Target, policy: Policy, request: PlanRequest = {}): Plan {
  return assess({ media, target, policy, request }).planned;
}

/** A plan, and beside it all that speaks against the file as it is, if there is a picture to judge. */
type Assessment = { planned: Plan; asItIs?: Plan };

export function assess(asked: PlanInput): Assessment {
  // A container that a device has only been seen to play may be left as it is, and is never written.
  const target = targetFor(asked.target, asked.media);
  const asSeen = target === asked.target ? undefined : assessFile({ ...asked, target });
  return asSeen?.planned.action === "none" ? asSeen : assessFile(asked);
}

function assessFile(asked: PlanInput): Assessment {
  const input = { ...asked, media: judged(asked.media, asked.request) };
  const { media, policy, request } = input;
  const picture = discRefusal(request.disc) ?? wrongChoice(media, request.tracks) ?? mainPicture(media, policy);
  if ("code" in picture) {
    return {
      planned: {
        ...emptyDraft(),
        action: "refuse",
        source: media,
        result: media,
        reasons: [],
        losses: [],
        refusals: [picture],
      },
    };
  }
  const pending = { ...input, policy: pendingRules(media, policy) };
  // A recording of several channels needs no work if the one that players show is fine.
  const leading = leadingPicture(input, picture);
  const shown = leading && planFile(pending, leading);
  const { planned, asItIs } = shown?.planned.action === "none" ? shown : planFile(pending, picture);
  return { planned: withHardLink(withVersionMark(finished(planned, input), request), asItIs, input), asItIs };
}

const judged = (media: MediaInfo, { literalTracks }: PlanRequest): MediaInfo =>
  literalTracks ? media : withPurposes(media);

function finished(drafted: Plan, input: PlanInput): Plan {
  const { target, policy, request } = input;
  const planned = withConsent(request.copyOnly ? withCopiesOnly(drafted) : drafted, input);
  if (request.corrected) return { ...planned, result: withTextStamp(planned.result, request.corrected.checksum) };
  if (!isWork(planned.action) || !hasTrackRules(policy)) return planned;
  const settled = replan(planned.result, target, policy, request).action === "none";
  return settled ? planned : { ...planned, result: withStamp(planned.result, policy) };
}

/** Plans a result with the overrides that made it. Its main picture is now the first, it need not be written again, and OCR has had its turn. */
export function replan(result: MediaInfo, target: Target, policy: Policy, request: PlanRequest): Plan {
  const picture = result.streams.find((stream) => stream.type === "video");
  if (!picture) return plan(result, target, policy, request);
  const pending: Policy = { ...pendingRules(result, policy), subMode: "skip" };
  const again = { ...request, alwaysWrite: false, tracks: undefined, corrected: undefined };
  return planFile({ media: judged(result, request), target, policy: pending, request: again }, picture).planned;
}

const planFile = (input: PlanInput, picture: VideoStream): Assessment =>
  sparingThePicture(input, (each) => planInBestContainer(each, picture));

function planInBestContainer(input: PlanInput, picture: VideoStream): Assessment {
  const { media, target, policy, request } = input;
  const channels = channelsOf(input, picture);
  const selection = selectTracks(channels.media, policy, request);
  const planWith = (attempt: Attempt): Plan =>
    withOtherProgrammes(planAttempt({ ...attempt, media: channels.media }, picture, selection), attempt, channels);
  const { requested, mustMove, choices } = containerOptions(media.container, target, policy, request);
  const unplayed = unplayedReasons(target, media.container);

  const asItIs = planWith({ ...input, container: media.container });
  const isFine = asItIs.reasons.length === 0 && asItIs.streams.every(({ reasons }) => reasons.length === 0);
  const needsIndex = request.alwaysWrite === true && isMp4Family(media.container) && !media.indexFirst;
  if (!mustMove && !needsIndex && isFine) {
    return { planned: withContainerWarning(asItIs, unplayed), asItIs };
  }

  const best = cheapest(input, choices, (container) =>
    withinWorkLimit(planWith({ ...input, container, rewrite: container }), policy),
  );
  if (!best) return { planned: refusedForContainer(asItIs, requested, unplayed), asItIs };

  const reasons = [...containerChangeReasons(best, requested, unplayed, asItIs), ...best.reasons];
  if (needsIndex && !mustMove && isFine) {
    reasons.push({ code: "index-last", message: "The index moves to the front, so that playback can start at once" });
  }
  return {
    planned: withContainerWarning({ ...best, reasons }, unplayedReasons(target, best.result.container)),
    asItIs,
  };
}

function containerChangeReasons(
  chosen: Plan,
  requested: Container | undefined,
  unplayed: Reason[],
  asItIs: Plan,
): Reason[] {
  const from = chosen.source.container;
  const to = chosen.result.container;
  if (from === to) return [];
  if (unplayed.length > 0) return unplayed;
  if (requested) return [{ code: "container-requested", message: `${containerName(to)} was asked for` }];
  if (!isWritable(from)) {
    return [{ code: "container-unwritable", message: `playfit does not write ${containerName(from)}` }];
  }
  const solvedIn = ({ source, reasons }: StreamPlan): Reason[] =>
    reasons.filter(
      (reason) => !chosen.streams.some((now) => now.source.index === source.index && hasReason(now, reason)),
    );
  const solved = [...asItIs.reasons, ...asItIs.streams.flatMap(solvedIn)].filter(({ device }) => device);
  return solved.length > 0
    ? solved
    : [{ code: "container-codec", message: `${containerName(from)} cannot hold the result as well` }];
}

function refusedForContainer(asItIs: Plan, requested: Container | undefined, unplayed: Reason[]): Plan {
  const said = requested
    ? msg`It needs work, and playfit does not write ${containerName(requested)}; ${set("container", "auto")}`
    : msg`The devices share no container that playfit writes; choose fewer, or ${set("container")}`;
  const refusal: Reason = { code: requested ? "container-unwritable" : "container", ...said };
  return { ...asItIs, action: "refuse", reasons: [...unplayed, ...asItIs.reasons], refusals: [refusal] };
}

/** A container that the user named is written even where a device does not play it. */
function withContainerWarning(planned: Plan, unplayed: Reason[]): Plan {
  const warnings = summarizeReasons(unplayed).map((text) => ({
    code: "container-not-played" as const,
    ...msg`${text}, so the server will still remux this file`,
  }));
  return { ...planned, warnings: [...warnings, ...planned.warnings] };
}
