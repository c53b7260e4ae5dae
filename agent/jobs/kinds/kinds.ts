import type { Job } from "../job.ts";
import { planConvertJob } from "./convert.ts";
import { planCorrectJob } from "./correct.ts";
import type { JobKind } from "./job-kind.ts";
import { planMuxJob } from "./mux.ts";
import { planRepackJob } from "./repack.ts";

export const KINDS: Record<Job["kind"], JobKind> = {
  convert: planConvertJob,
  repack: planRepackJob,
  correct: planCorrectJob,
  mux: planMuxJob,
};
