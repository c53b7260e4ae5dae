import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { assertFinished } from "../../base/files/being-written.ts";
import { mendIfHalfEdited } from "../../engine/trash/recover.ts";
import { exclusionOf, locate } from "../../library/locate.ts";
import { identityOf, type Job, NotNeeded } from "../job.ts";
import type { DiskGuard } from "../queue/disk-guard.ts";
import type { Opened } from "../queue/open-job.ts";
import { waitWhileUnwanted, waitWhileYoung } from "../queue/waits.ts";
import { type Wait, waitFor } from "../wait.ts";
import type { Keeping } from "./needs.ts";
import { homeOf, outcomeKeyOf, subjectAt } from "./subject.ts";
import { refusedError, replacingJob } from "./version-jobs.ts";

/** The keeper calls a job as soon as what it waits for is over, so this is only a last resort. */
const UNCALLED_MS = 3_600_000;
const UNDO_MS = 1000;

export async function waitWhileMissing({ config, places }: Keeping, job: Job): Promise<Wait | undefined> {
  const version = job.version === undefined ? undefined : subjectAt(config.current, job.version, job.path)?.version;
  const problem = version && (await places.missingDisk(version));
  if (!problem) return undefined;
  const look = async (): Promise<string | undefined> => (await places.missingDisk(version))?.message;
  const key = JSON.stringify([version.name, version.place]);
  return waitFor("offline", problem, async (shared) => (await shared(key, look)) !== problem.message);
}

/** As `openJob`, for a version. */
export async function openVersion(keeping: Keeping, disks: DiskGuard, given: Job): Promise<Opened | Wait> {
  const { jobs, index, places } = keeping;
  const config = keeping.config.current;
  const { id, path, version: name = "" } = given;
  const subject = subjectAt(config, name, path);
  if (!subject && given.origin !== "api") throw new NotNeeded();
  if (!subject) throw new PlayfitError("cancelled", "The settings no longer have this version for its library.");
  const { library, version } = subject;
  const entry = index.get(name, path);
  const isByName = given.origin === "api" && (!entry || entry.isAsked);
  if (isByName && entry?.state === "left-out") throw refusedError(name, entry.reason ?? "");
  if (!isByName && (!entry || entry.state === "left-out" || exclusionOf(config.libraries)(path))) throw new NotNeeded();
  if (replacingJob(jobs, path))
    return waitFor("locked", "The job that may replace its original goes first", Date.now() + UNCALLED_MS);
  // The film may be gone already, and the job learns its original's name when the undo has ended.
  if (jobs.isUndoing(path)) return waitFor("locked", "Its original is being brought back", Date.now() + UNDO_MS);
  if (entry?.movedFrom) return waitFor("locked", "It is being moved after its original", Date.now() + UNCALLED_MS);

  await mendIfHalfEdited(path);
  const file = await locate(config.libraries, path).catch((error: unknown) => {
    throw hasCode(error, "not-found") && !isByName ? new NotNeeded() : error;
  });
  const job = jobs.update(id, {
    identity: identityOf(file.stats),
    settingsKey: outcomeKeyOf(version),
    sizeBefore: file.stats.size,
    // It may hold the original language, where the Arr cannot be asked.
    import: jobs.importOf(path),
  });
  const young = waitWhileYoung(job, file);
  if (young) return young;
  if (job.mayStillGrow) await assertFinished(path, false);

  const verdict = await places.verdictOn(version, path);
  if (verdict.status === "refused") throw refusedError(name, verdict);
  if (verdict.status === "unknown") {
    const look = async (): Promise<string> => (await places.verdictOn(version, library.root)).status;
    const atFirst = await look();
    return waitFor("offline", verdict, async (shared) => (await shared(`${name} ${library.root}`, look)) !== atFirst);
  }
  // Even a link needs room for its record.
  const wait = (await waitWhileUnwanted(job, file)) ?? (await disks.waitWhileShort([homeOf(subject)], 0, job));
  return wait ?? { settings: version.settings, target: version.target, destination: { type: "version", version } };
}
