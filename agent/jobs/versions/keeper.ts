import type { NewJob } from "../../../shared/api/jobs.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { configTable, msg } from "../../../shared/base/text/message.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Database } from "../../base/storage/database.ts";
import { locate } from "../../library/locate.ts";
import type { Job } from "../job.ts";
import type { Dispatcher } from "../queue/dispatcher.ts";
import { BATCH_PRIORITY, PRIORITIES } from "../queue/intake.ts";
import type { JobStore } from "../queue/job-store.ts";
import { VersionIndex } from "./version-index.ts";

type Needs = { config: LiveConfig; db: Database; jobs: JobStore; dispatcher: Dispatcher };

export type VersionRequest = Pick<NewJob, "path" | "priority" | "immediately"> & { version: string };

/** Keeps each version in step with its originals. */
export class VersionKeeper {
  readonly index: VersionIndex;

  constructor(private readonly needs: Needs) {
    this.index = new VersionIndex(needs.db);
  }

  /** For a person's request, which no `auto_convert` or choice of titles holds back. The caller flushes the database. */
  async request({ path: given, version, priority = PRIORITIES.api, immediately }: VersionRequest): Promise<Job> {
    const { config, jobs, dispatcher } = this.needs;
    const { path, library } = await locate(config.current.libraries, given);
    if (!library.versions.some(({ name }) => name === version))
      throw new PlayfitError(
        "not-found",
        msg`Its library has no version "${version}"; add ${configTable("versions", version)}.`,
      );
    const job = jobs.activeVersionsAt(path).find((active) => active.version === version);
    return dispatcher.enqueue(
      job ?? jobs.add({ path, destination: "version", version, origin: "api", priority, immediately }),
    );
  }

  /** For work that nobody asked for by name. Gives no job where the version is up to date, under way or has failed. */
  async offer(version: string, path: string): Promise<Job | undefined> {
    if (this.index.get(version, path)) return undefined;
    return this.request({ path, version, priority: BATCH_PRIORITY });
  }
}
