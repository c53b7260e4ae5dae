import { uniq } from "es-toolkit";
import type { Target } from "../devices/target.ts";
import { whyLeftAlone } from "../planner/left-alone.ts";
import { lossesRefused } from "../planner/loss-gist.ts";
import type { Plan } from "../planner/plan.ts";
import type { PlanJson } from "../planner/plan-json.ts";

/** Whether the film is refused for something that a version need not mind. */
export const mayTakeVersion = (plan: Plan | PlanJson): boolean =>
  lossesRefused(plan).length > 0 || whyLeftAlone(plan)?.code === "max-work";

/**
 * The devices for whose sake a film is refused. One that only wants other sound is left out where another wants the
 * picture encoded, since it would be given the lesser picture. If no device is the cause, a setting is, and it is all of them.
 */
export function devicesToServe({ streams, reasons }: PlanJson, target: Target): Target {
  const encoded = streams.filter(({ action }) => action === "convert");
  const pictures = encoded.filter(({ type }) => type === "video");
  const causes = [pictures, encoded, [...streams, { reasons }]].map((some) =>
    uniq(some.flatMap((each) => each.reasons).flatMap(({ device }) => device ?? [])),
  );
  const ids = causes.find((each) => each.length > 0);
  return target.filter(({ id }) => ids?.includes(id) ?? true);
}
