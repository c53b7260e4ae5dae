import type { Warning } from "../../plan/planner/plan.ts";
import { type StreamJson, streamJson } from "../../plan/planner/plan-json.ts";
import type { Attached } from "./attachments.ts";
import type { Split } from "./notation.ts";
import type { MuxPlan } from "./plan.ts";
import type { Chapter } from "./settings.ts";
import type { MuxContainer } from "./tracks.ts";

// The published form of a mux's plan. Scripts depend on it: add fields, and change none.

export type MuxPlanJson = {
  inputs: string[];
  container: MuxContainer;
  title?: string;
  /** In the result's order. `delay` is in milliseconds. */
  tracks: (StreamJson & { id: string; delay: number })[];
  attachments: Omit<Attached, "from">[];
  chapters: Chapter[];
  split?: Split;
  warnings: Warning[];
  refusals: string[];
};

export function muxPlanJson(plan: MuxPlan): MuxPlanJson {
  const { settings, result, tracks, attachments, chapters, split, warnings, refusals } = plan;
  return {
    inputs: settings.inputs,
    container: result.container,
    title: result.title,
    tracks: tracks.map((track) => ({ id: track.id, ...streamJson(track), delay: Math.round(track.delay * 1000) })),
    attachments: attachments.map(({ from, ...attached }) => attached),
    chapters,
    split,
    warnings,
    refusals,
  };
}
