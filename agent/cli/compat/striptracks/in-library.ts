import type { PlanRequest } from "../../../../shared/plan/planner/plan.ts";
import type { ImportFacts } from "../../../../shared/stack/arr/records.ts";
import type { Log } from "../../../base/log/logger.ts";
import type { Run } from "../../../engine/convert/plan-file.ts";
import type { LibraryArr } from "../../../integrations/arr/arr-api.ts";
import { convertNow } from "../../../jobs/run-now.ts";
import { IN_PLACE } from "../../../jobs/work.ts";
import { logOutcome } from "../script/log.ts";
import { EXIT } from "./exit-codes.ts";

type FileToReplace = { path: string; request: PlanRequest; arrs: LibraryArr[]; facts?: ImportFacts };

/** Replaces a file where it lies and tells the Arr, if there is one. Gives the exit code. */
export async function stripInPlace(run: Run, { path, request, arrs, facts }: FileToReplace, log: Log): Promise<number> {
  const services = { arrs: arrs.map((instance) => ({ ...instance, rename: true })), mediaServers: [] };
  const outcome = await convertNow(run, path, request, IN_PLACE, { services, facts, log });
  logOutcome(log, outcome);
  const [message] = outcome.undelivered;
  if (message) {
    const why = message.error ?? "Its rescan is taking too long.";
    log.error(`The file is done, but the Arr has not taken it in. ${why} The next run asks again, or rescan there.`);
    return message.error ? EXIT.api : EXIT.arrTimedOut;
  }
  // Only root is expected to keep the owner.
  const lostOwner = process.getuid?.() === 0 && outcome.warnings.some(({ code }) => code === "owner-not-kept");
  return lostOwner ? EXIT.ownerNotSet : 0;
}
