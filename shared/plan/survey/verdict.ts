import type { Container } from "../../media/containers/containers.ts";
import type { OcrReach } from "../../media/ocr/foresee.ts";
import type { Target } from "../devices/target.ts";
import type { PlanAction } from "../planner/plan.ts";
import type { Policy } from "../settings/schema.ts";

/** What one library's files are planned by. */
export type Rules = { target: Target; policy: Policy; reach: OcrReach };

/** What stands in the way of a file, or of a part that many files share, as it is. */
export type Obstacles = {
  causes: readonly string[];
  /** The devices that do not play it. */
  devices: readonly string[];
};

/** The gist of a file's in-place plan. */
export type Verdict = {
  action: PlanAction;
  container?: Container;
  seconds: number;
  sizeAfter: number;
  /** The resolution, the frame rate or the dynamic range would fall. */
  losesQuality: boolean;
  readsPictures: boolean;
  /** Shared among the files that have the same. */
  obstacles: Obstacles;
};

function union(one: readonly string[], other: readonly string[]): readonly string[] {
  if (one === other || one.length === 0) return other;
  const more = other.filter((item) => !one.includes(item));
  return more.length > 0 ? one.concat(more) : one;
}

export const joinObstacles = (one: Obstacles, other: Obstacles): Obstacles => ({
  causes: union(one.causes, other.causes),
  devices: union(one.devices, other.devices),
});
