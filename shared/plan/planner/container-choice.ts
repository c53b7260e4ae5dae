import { type Container, isWritable, type WritableContainer } from "../../media/containers/containers.ts";
import { perTarget } from "../devices/per-target.ts";
import type { Reason } from "../devices/reason.ts";
import { containerReasons } from "../devices/support.ts";
import type { Target } from "../devices/target.ts";
import type { LossKind } from "../settings/loss-kinds.ts";
import type { Policy } from "../settings/schema.ts";
import { forbiddenLosses, withOtherWay } from "./consent.ts";
import { extracted, type Plan, type PlanInput, type PlanRequest } from "./plan.ts";

const PREFERRED_CONTAINERS: WritableContainer[] = ["mp4", "mkv", "webm", "mov", "ts"];

type ContainerOptions = {
  requested?: Container;
  /** The file cannot stay in its container, whatever it holds. */
  mustMove: boolean;
  /** Those that a new file may have. */
  choices: WritableContainer[];
};

export const unplayedReasons = perTarget((target, container: Container): Reason[] =>
  target.flatMap((device) => containerReasons(device, container)),
);

export function containerOptions(
  own: Container,
  target: Target,
  policy: Policy,
  request: PlanRequest = {},
): ContainerOptions {
  const requested =
    request.container ?? { auto: undefined, keep: own, mp4: "mp4" as const, mkv: "mkv" as const }[policy.container];
  const plays = (container: Container): boolean => unplayedReasons(target, container).length === 0;
  const choices = requested ? [requested] : [own, ...PREFERRED_CONTAINERS].filter(plays);
  return {
    requested,
    mustMove: requested ? requested !== own : !plays(own),
    choices: [...new Set(choices)].filter(isWritable),
  };
}

const PICTURE_LOSSES: LossKind[] = ["resolution", "frame-rate", "dynamic-range", "dolby-vision", "bitrate"];

/** The lesser containers are a way to save the picture, never a choice for their own sake. */
const isLesser = (container: Container): boolean => container !== "mp4" && container !== "mkv";

type Cost = (plan: Plan, input: PlanInput) => number | boolean;

/** A plan that may run comes first, then the picture, then all else that a device would miss. */
const GRAVE_COSTS: Cost[] = [
  ({ action }) => action === "refuse",
  // Where every container is refused, the user needs to hear of the cause that they all share.
  ({ action, refusals }) => action === "refuse" && refusals.length,
  ({ losses }, input) => forbiddenLosses(losses, input).length > 0,
  ({ streams }) => streams[0]?.action === "convert",
  ({ losses }) => losses.filter(({ kind }) => PICTURE_LOSSES.includes(kind)).length,
  ({ losses }) => losses.filter(({ needsConsent }) => needsConsent).length,
  ({ warnings }) => warnings.filter(({ code }) => code === "may-not-play").length,
];

/** After those the container is kept, because a new file name costs its history in an Arr. */
const COSTS: Cost[] = [
  ...GRAVE_COSTS,
  ({ source, result }) => result.container !== source.container,
  ({ result }) => isLesser(result.container),
  ({ streams }) => streams.filter(({ source, action }) => source.type === "audio" && action === "convert").length,
  ({ streams }) => extracted(streams).length,
  ({ warnings }) => warnings.length,
];

/** The plan that costs least. `choices` has the file's own container first, and the lesser ones last. */
export function cheapest(
  input: PlanInput,
  choices: WritableContainer[],
  planFor: (container: WritableContainer) => Plan,
): Plan | undefined {
  const byCost = (a: Plan, b: Plan): number =>
    COSTS.reduce((order, cost) => order || Number(cost(a, input)) - Number(cost(b, input)), 0);
  const tried: Plan[] = [];
  let best: Plan | undefined;
  for (const container of choices) {
    if (best && isUnbeatable(best, container, input)) break;
    const planned = planFor(container);
    tried.push(planned);
    if (!best || byCost(planned, best) < 0) best = planned;
  }
  return best && withOtherWay(best, tried, input);
}

function isUnbeatable(plan: Plan, rival: Container, input: PlanInput): boolean {
  const { container } = plan.result;
  const ranksHigher = container === plan.source.container || (!isLesser(container) && isLesser(rival));
  return ranksHigher && !GRAVE_COSTS.some((cost) => cost(plan, input));
}
