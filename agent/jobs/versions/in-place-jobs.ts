import { dirname } from "node:path";
import type { Library } from "../../base/config/agent-config.ts";
import { isActive, type Job } from "../job.ts";
import { PRIORITIES } from "../queue/intake.ts";
import type { VersionKeeper } from "./keeper.ts";
import { planAgain, replacingJob } from "./version-jobs.ts";

type Keeper = Pick<VersionKeeper, "keeping" | "amend" | "onChange" | "onMoved">;

/** In-place work on a film goes before its versions, which then follow whatever it has made of the film. */
export function followInPlaceJob(keeper: Keeper, library: Library, job: Job, before?: Job): void {
  const { keeping } = keeper;
  const { jobs, dispatcher, libraries } = keeping;
  const { path, status, waiting } = job;
  if (job.import && isActive(job) && (!before?.import || before.importKey !== job.importKey)) {
    const urgency = { origin: "webhook" as const, priority: PRIORITIES.webhook };
    for (const { name, autoConvert } of library.versions)
      keeper.amend(name, path, () => ({ urgency, ...(autoConvert === "new" && { isFollowed: true }) }));
  }
  if (!before || (status === before.status && waiting?.reason === before.waiting?.reason)) return;

  const [from, to] = [filmOf(before), filmOf(job)];
  if (from !== to && (status === "done" || status === "undone")) {
    for (const { id } of jobs.activeVersionsAt(from)) jobs.update(id, { path: to });
    keeper.onMoved(from, to);
  }
  const own = jobs.activeVersionsAt(to);
  if (status === "running") for (const each of own) void planAgain(keeping, each);
  if (replacingJob(jobs, to)) return;
  for (const each of own) if (each.status === "queued") dispatcher.enqueue(each);
  keeper.onChange(to);
  // No watcher may have seen the import, nor the file that it replaced.
  if (job.import) void libraries.refresh([dirname(to) === library.root ? to : dirname(to)]);
}

const filmOf = ({ status, output, path }: Job): string => (status === "done" && output) || path;
