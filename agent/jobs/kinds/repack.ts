import { repackOrder } from "../../library/tidy/container.ts";
import type { JobKind } from "./job-kind.ts";

/** Changes the container, and nothing else. */
export const repack: JobKind = {
  plan({ job, run, convert }) {
    const { request, ...config } = repackOrder(run.settings, job.repack ?? "mkv");
    return convert(config, request);
  },
};
