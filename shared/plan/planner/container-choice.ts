import { type Container, isWritable, type WritableContainer } from "../../media/containers/containers.ts";
import type { Reason } from "../devices/reason.ts";
import { containerReasons } from "../devices/support.ts";
import type { Target } from "../devices/target.ts";
import type { Policy } from "../settings/schema.ts";
import { QUALITY_LOSSES } from "./encoding.ts";
import type { PlanRequest, Warning } from "./plan.ts";

const PREFERRED_CONTAINERS: WritableContainer[] = ["mp4", "mkv", "webm", "mov", "ts"];

export type ContainerOptions = {
  requested?: Container;
  /** The file cannot stay in its container, whatever it holds. */
  mustMove: boolean;
  /** Those that a new file may have. */
  choices: WritableContainer[];
};

export const unplayedReasons = (target: Target, container: Container): Reason[] =>
  target.flatMap((device) => containerReasons(device, container));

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

/** What writing the film in one container would cost. */
export type Cost = {
  from: Container;
  to: Container;
  refused: boolean;
  encodesPicture: boolean;
  pictureLosses: number;
  encodedSounds: number;
  warnings: number;
};

export const isPictureLoss = ({ code }: Warning): boolean =>
  QUALITY_LOSSES.includes(code) || code === "dolby-vision-lost";

/** The picture matters most. After that the container is kept, because a new file name costs its history in an Arr. */
export function byCost(a: Cost, b: Cost): number {
  // The lesser containers are a way to save the picture, never a choice for their own sake.
  const isLesser = ({ to }: Cost): number => Number(to !== "mp4" && to !== "mkv");
  return (
    Number(a.refused) - Number(b.refused) ||
    Number(a.encodesPicture) - Number(b.encodesPicture) ||
    a.pictureLosses - b.pictureLosses ||
    Number(a.to !== a.from) - Number(b.to !== b.from) ||
    isLesser(a) - isLesser(b) ||
    a.encodedSounds - b.encodedSounds ||
    a.warnings - b.warnings
  );
}
