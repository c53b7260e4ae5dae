import { remembered } from "../../base/text/remember.ts";
import type { Device } from "../devices/device.ts";
import type { Target } from "../devices/target.ts";
import type { Obstacles } from "./verdict.ts";

/** One of each set of devices that are alike in one respect, and the way back from those to them all. */
export type Twins = { target: Target; spread(obstacles: Obstacles): Obstacles };

/** `ignored` names the limits that do not bear on that respect. */
export function twinsIn(target: Target, ignored: readonly (keyof Device)[]): Twins {
  const skipped = ["id", "name", "source", ...ignored];
  const alike = new Map<string, Device[]>();
  for (const device of target) {
    const limits = JSON.stringify(device, (key, value) => (skipped.includes(key) ? undefined : value));
    remembered(alike, limits, () => []).push(device);
  }
  const ids = new Map([...alike.values()].map((twins) => [twins[0]?.id, twins.map(({ id }) => id)]));
  return {
    target: target.filter(({ id }) => ids.has(id)),
    spread: ({ causes, devices }) => ({ causes, devices: devices.flatMap((id) => ids.get(id) ?? []) }),
  };
}
