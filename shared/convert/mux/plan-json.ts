import { pick } from "es-toolkit";
import { type StreamJson, streamJson } from "../../plan/planner/plan-json.ts";
import type { Attached } from "./attachments.ts";
import { isHeaderOnlyMux } from "./header-only.ts";
import type { MuxPlan } from "./plan.ts";
import type { MuxContainer } from "./tracks.ts";

// The published form of a mux's plan. Scripts depend on it: add fields, and change none.

export type MuxPlanJson = Pick<MuxPlan, "chapters" | "split" | "warnings" | "refusals"> & {
  inputs: string[];
  container: MuxContainer;
  /** The output is the one input, of which only the header changes. */
  headerOnly?: true;
  title?: string;
  /** In the result's order. `delay` is in milliseconds. */
  tracks: (StreamJson & { id: string; delay: number })[];
  attachments: Omit<Attached, "from">[];
};

export function muxPlanJson(plan: MuxPlan): MuxPlanJson {
  const { settings, result, tracks, attachments } = plan;
  return {
    inputs: settings.inputs,
    container: result.container,
    headerOnly: isHeaderOnlyMux(plan) || undefined,
    title: result.title,
    tracks: tracks.map((track) => ({ id: track.id, ...streamJson(track), delay: Math.round(track.delay * 1000) })),
    attachments: attachments.map(({ from, ...attached }) => attached),
    ...pick(plan, ["chapters", "split", "warnings", "refusals"]),
  };
}
