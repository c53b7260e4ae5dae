import type { Plan, Warning } from "../../../shared/plan/planner/plan.ts";

export type Outcome = {
  status: "done" | "skipped";
  plan: Plan;
  output: string;
  sidecars: string[];
  /** Those that only the work itself could show. */
  warnings: Warning[];
  /** The step of the hardware fallback that encoded the picture. */
  encoder?: string;
};
