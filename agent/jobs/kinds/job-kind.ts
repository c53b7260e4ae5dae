import type { PlanRequest } from "../../../shared/plan/planner/plan.ts";
import type { AgentConfig } from "../../base/config/agent-config.ts";
import type { Run } from "../../engine/convert/plan-file.ts";
import type { LibraryArr } from "../../integrations/arr/arr-api.ts";
import type { Job } from "../job.ts";
import type { JobStore } from "../queue/job-store.ts";
import type { Wait } from "../wait.ts";
import type { Work } from "../work.ts";

/** What the queue gives a kind of job to plan with. */
export type Planning = {
  job: Job;
  jobs: JobStore;
  config: AgentConfig;
  /** It has the settings and devices of the job's library, or of its upload. */
  run: Run;
  /** The Arrs that may know the film. */
  arrs: readonly LibraryArr[];
  /** Plans a conversion of the job's file to the job's destination, with these changes to `run`. */
  convert(changes: Partial<Run>, request: PlanRequest): Promise<Work>;
};

/** A kind of job is its plan stage. The other stages are the same for all. */
export type JobKind = (planning: Planning) => Promise<Work | Wait>;
