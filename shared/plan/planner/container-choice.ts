import { type Container, isWritable, type WritableContainer } from "../../media/containers/containers.ts";
import { perTarget } from "../devices/per-target.ts";
import type { Reason } from "../devices/reason.ts";
import { containerReasons } from "../devices/support.ts";
import type { Target } from "../devices/target.ts";
import type { Policy } from "../settings/schema.ts";
import { QUALITY_LOSSES } from "./encoding.ts";
import type { Plan, PlanRequest, Warning } from "./plan.ts";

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

const isPictureLoss = ({ code }: Warning): boolean => QUALITY_LOSSES.includes(code) || code === "dolby-vision-lost";

/** The lesser containers are a way to save the picture, never a choice for their own sake. */
const isLesser = (container: Container): boolean => container !== "mp4" && container !== "mkv";

type Cost = (plan: Plan) => number | boolean;

const PICTURE_COSTS: Cost[] = [
  ({ action }) => action === "refuse",
  ({ streams }) => streams[0]?.action === "convert",
  ({ warnings }) => warnings.filter(isPictureLoss).length,
];

/** The picture matters most. After that the container is kept, because a new file name costs its history in an Arr. */
const COSTS: Cost[] = [
  ...PICTURE_COSTS,
  ({ source, result }) => result.container !== source.container,
  ({ result }) => isLesser(result.container),
  ({ streams }) => streams.filter(({ source, action }) => source.type === "audio" && action === "convert").length,
  ({ warnings }) => warnings.length,
];

const byCost = (a: Plan, b: Plan): number =>
  COSTS.reduce((order, cost) => order || Number(cost(a)) - Number(cost(b)), 0);

/** The plan that costs least. `choices` has the file's own container first, and the lesser ones last. */
export function cheapest(
  choices: WritableContainer[],
  planFor: (container: WritableContainer) => Plan,
): Plan | undefined {
  let best: Plan | undefined;
  for (const container of choices) {
    if (best && isUnbeatable(best, container)) break;
    const planned = planFor(container);
    if (!best || byCost(planned, best) < 0) best = planned;
  }
  return best;
}

function isUnbeatable(plan: Plan, rival: Container): boolean {
  const { container } = plan.result;
  const ranksHigher = container === plan.source.container || (!isLesser(container) && isLesser(rival));
  return ranksHigher && !PICTURE_COSTS.some((cost) => cost(plan));
}
