import type { Job } from "../job.ts";
import { convert } from "./convert.ts";
import { correct } from "./correct.ts";
import type { JobKind } from "./job-kind.ts";
import { mux } from "./mux.ts";
import { repack } from "./repack.ts";

export const KINDS: Record<Job["kind"], JobKind> = { convert, repack, correct, mux };
