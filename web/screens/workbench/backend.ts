import type { MuxInput } from "../../../shared/convert/mux/inputs.ts";
import type { MuxPlan } from "../../../shared/convert/mux/plan.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import type { TaskProgress } from "../../kit/charts.tsx";

type MuxRequest = { plan: MuxPlan; overwrite: boolean; signal: AbortSignal; report(step: TaskProgress): void };

/** Verified files. Those that were made in the browser have an address to save them from. */
export type MuxResult = {
  files: { name: string; size?: number; url?: string; folder?: string }[];
  warnings: Warning[];
  /** Set where it replaced a file. */
  undo?(): Promise<unknown>;
  release?(): void;
};

/** Where a workbench's files are, and where its work is done. */
export type MuxBackend = {
  describe(path: string): Promise<MuxInput>;
  /** Why the plan cannot run there. */
  obstacle?(plan: MuxPlan): string | undefined;
  run(request: MuxRequest): Promise<MuxResult>;
};
