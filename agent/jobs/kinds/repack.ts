import { repackConfig } from "../../library/tidy/container.ts";
import type { Work } from "../work.ts";
import type { Planning } from "./job-kind.ts";

/** Changes the container, and nothing else. */
export function planRepackJob({ job, run, convert }: Planning): Promise<Work> {
  const { request, ...config } = repackConfig(run.settings, job.repack ?? "mkv");
  return convert(config, request);
}
