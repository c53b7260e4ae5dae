import { groupBy } from "es-toolkit";
import { configTable, inTerminal, msg } from "../../base/text/message.ts";
import { CONTAINERS, type Container } from "../../media/containers/containers.ts";
import type { VideoStream } from "../../media/info/media-info.ts";
import { confirmationOf, knownLimits, mayPlayUnlisted, withoutAssumed } from "../devices/assumptions.ts";
import type { Device } from "../devices/device.ts";
import { perTarget } from "../devices/per-target.ts";
import { type Reason, summarizeReasons } from "../devices/reason.ts";
import { modelIdOf } from "../devices/receivers.ts";
import { containerReasons } from "../devices/support.ts";
import type { Target } from "../devices/target.ts";
import { isPlayerId } from "../devices/target.ts";
import {
  type Attempt,
  type Draft,
  isForInPlace,
  type Plan,
  type PlanInput,
  type StreamPlan,
  type Warning,
} from "./plan.ts";

// An encode in place cannot be taken back, so it is never made, or made worse, on an assumption.

function changed(target: Target, change: (device: Device) => Device): Target {
  const devices = target.map(change);
  return devices.every((device, at) => device === target[at]) ? target : devices;
}

const knownTarget = perTarget((target, codec: string) => changed(target, (device) => knownLimits(device, codec)));

const atAnyAssumedBitrate = perTarget((target): Target => target.map((device) => withoutAssumed(device, ["bitrate"])));

/** The attempt with the limits that decide whether this picture is encoded. */
export function withBindingLimits(attempt: Attempt, { codec }: VideoStream): Attempt {
  const target = isForInPlace(attempt.request) ? knownTarget(attempt.target, codec) : attempt.target;
  return target === attempt.target ? attempt : { ...attempt, target };
}

type PicturePlanner = {
  plan(attempt: Attempt): Draft;
  /** Every limit of the chosen devices that such a picture breaks. */
  reasonsAgainst(video: VideoStream): Reason[];
};

/** Plans by the binding limits. An encode that they force meets the assumed ones too, as far as that costs nothing. */
export function planByBindingLimits(attempt: Attempt, source: VideoStream, planner: PicturePlanner): Draft {
  const binding = withBindingLimits(attempt, source);
  const needed = planner.plan(binding);
  if (binding === attempt || needed.refusals.length > 0) return needed;

  const doubtsOf = ({ streams }: Draft): Reason[] =>
    planner.reasonsAgainst(pictureIn(streams)).filter(({ assumed }) => assumed);
  let draft = needed;
  let doubts = doubtsOf(draft);
  const [stream] = needed.streams;
  // To make the most of a total cap is no reason to try a codec that a device may lack.
  const risksTooMuch = attempt.pictureRoom !== undefined && doubts.some(({ code }) => code === "video-codec");
  for (const target of stream?.encoding ? [atAnyAssumedBitrate(attempt.target), attempt.target] : []) {
    if (target !== attempt.target && doubts.every(({ code }) => code === "video-bitrate")) continue;
    if (doubts.length === 0) break;
    const cautious = planner.plan({ ...attempt, target });
    if (cautious.refusals.length > 0 || (!risksTooMuch && losesMore(cautious, needed))) break;
    draft = { ...cautious, streams: cautious.streams.map((each) => ({ ...each, reasons: stream?.reasons ?? [] })) };
    doubts = doubtsOf(draft);
  }
  return { ...draft, warnings: [...draft.warnings, ...mayNotPlay(doubts, pictureIn(draft.streams))] };
}

const pictureIn = (streams: readonly StreamPlan[]): VideoStream => streams[0]?.output as VideoStream;

function losesMore(one: Draft, other: Draft): boolean {
  const kept = ({ streams }: Draft): number[] => {
    const { transfer, width, height, frameRate = 0, bitDepth } = pictureIn(streams);
    const isFed = !streams[0]?.encoding?.starvedBy;
    return [Number(transfer !== "sdr"), width, height, frameRate, bitDepth, Number(isFed)];
  };
  const ceiling = ({ streams }: Draft): number => streams[0]?.encoding?.maxBitrate ?? 0;
  const least = kept(other);
  const isStarvedFurther = one.streams[0]?.encoding?.starvedBy !== undefined && ceiling(one) < ceiling(other);
  return isStarvedFurther || kept(one).some((value, at) => value < (least[at] ?? 0));
}

/** A warning for each limit, however many devices share it. */
function mayNotPlay(doubts: readonly Reason[], { index, codec }: VideoStream): Warning[] {
  // Of a codec that a device may lack, nothing more is known either.
  const unsure = new Set(doubts.filter(({ code }) => code === "video-codec").map(({ device }) => device));
  const told = doubts.filter(({ code, device }) => code === "video-codec" || !unsure.has(device));
  return Object.values(groupBy(told, ({ limit }) => limit?.message ?? "")).flatMap((reasons) => {
    const [first] = reasons;
    if (!first) return [];
    const table = configTable("customDevices", modelIdOf(first.device ?? ""));
    const place = msg`${table}${inTerminal(" in the config")}${reasons.length > 1 ? " (or to the table of the device that fails)" : ""}`;
    const settle = isPlayerId(first.device ?? "")
      ? "apply the limit that playback then proposes"
      : msg`add confirmed = ["${confirmationOf(first, codec)}"] to ${place}`;
    const said = msg`${summarizeReasons(reasons)[0] ?? ""}, so this file may not play. Try it; if it fails, ${settle}, or convert to a new file`;
    return { code: "may-not-play" as const, stream: index, ...said };
  });
}

const sharedContainers = (target: Target): Container[] =>
  CONTAINERS.filter((container) => target.every(({ containers }) => containers.includes(container)));

/** Nothing where the known limits leave no more containers to choose from. */
const withAnyAssumedContainer = perTarget((target): Target | undefined => {
  const open = changed(target, (device) =>
    mayPlayUnlisted(device, "containers") ? { ...device, containers: [...CONTAINERS] } : device,
  );
  return sharedContainers(open).length > sharedContainers(target).length ? open : undefined;
});

const encodesPicture = ({ streams }: Plan): boolean => streams[0]?.action === "convert";

/** Leaving a container can force an encode, so one that a device is only assumed to lack is used where that saves the picture. */
export function sparingThePicture<Result extends { planned: Plan }>(
  input: PlanInput,
  plan: (input: PlanInput) => Result,
): Result {
  const usual = plan(input);
  const target = isForInPlace(input.request) && encodesPicture(usual.planned) && withAnyAssumedContainer(input.target);
  if (!target) return usual;
  const spared = plan({ ...input, target });
  const { planned } = spared;
  if (encodesPicture(planned)) return usual;
  const doubts = input.target.flatMap((device) => containerReasons(device, planned.result.container));
  const warnings = mayNotPlay(
    doubts.filter(({ assumed }) => assumed),
    pictureIn(planned.streams),
  );
  return { ...spared, planned: { ...planned, warnings: [...warnings, ...planned.warnings] } };
}
