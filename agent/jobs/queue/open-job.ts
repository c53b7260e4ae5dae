import { dirname } from "node:path";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { key, msg, step } from "../../../shared/base/text/message.ts";
import type { PlanRequest } from "../../../shared/plan/planner/plan.ts";
import { SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import { unserved } from "../../../shared/plan/versions/plays-on.ts";
import type { AgentConfig } from "../../base/config/agent-config.ts";
import { assertFinished } from "../../base/files/being-written.ts";
import { discAt } from "../../base/files/discs.ts";
import type { Run } from "../../engine/convert/plan-file.ts";
import { mendIfHalfEdited, recoverFolder } from "../../engine/trash/recover.ts";
import type { FileIndex } from "../../library/file-index.ts";
import { exclusionOf, type Located, locateForJob, locateName, wouldStayLinked } from "../../library/locate.ts";
import { type TidyNeeds, tidyImport } from "../imports/tidy-subs.ts";
import { identityFrom, identityOf, type Job, NotNeeded } from "../job.ts";
import { openUpload } from "../uploads/upload-folder.ts";
import type { Wait } from "../wait.ts";
import type { Destination } from "../work.ts";
import { consentLeft } from "./job-consent.ts";
import { waitWhileUnwanted, waitWhileYoung } from "./waits.ts";

/** What a job works with, which follows from its destination. */
export type Opened = Pick<Run, "settings" | "target" | "knownTexts"> & {
  destination: Destination;
  request?: PlanRequest;
};

export async function openJob(
  needs: TidyNeeds & { libraries: { index: FileIndex } },
  job: Job,
): Promise<Opened | Wait> {
  const config = needs.config.current;
  if (job.destination === "download") return openUpload(config.settings, dirname(job.path));
  if (job.destination === "new-file") {
    const { settings, target } = (await locateName(config.libraries, job.path)).library;
    return { settings, target, destination: { type: "new-file", path: job.path } };
  }
  // A request by name clears `mayStillGrow`, and is served whatever is excluded.
  if (["scan", "playback"].includes(job.origin) && job.mayStillGrow && exclusionOf(config.libraries)(job.path)) {
    // Without this it would count as handled, also once it is no longer excluded.
    needs.jobs.update(job.id, { identity: undefined });
    throw new PlayfitError("cancelled", "It has been excluded since it was queued.");
  }
  await mendIfHalfEdited(job.path);
  const file = await locateFilm(config, job);
  const { settings: own, target } = file.library;
  // Such a film may well be playing right now.
  const settings = job.origin === "playback" ? { ...own, waitWhilePlaying: true } : own;
  const allowLoss = consentLeft(needs.jobs.get(job.id), file.stats.size);
  const located = needs.jobs.update(job.id, { ...sourceOf(file), allowLoss });
  // Nothing is done to a disc, so there is nothing to wait for or to tidy.
  if (await discAt(file.path)) return { settings, target, destination: { type: "replace" } };
  const young = waitWhileYoung(located, file);
  if (young) return young;
  if (located.mayStillGrow) await assertFinished(file.path, false);
  await tidyImport(needs, located, file);
  // Such a library is there to be copied from, so an import has only its versions to be made.
  if (job.import && job.kind === "convert" && !settings.device && file.library.versions.length > 0)
    throw new NotNeeded();
  await recoverFolder(dirname(file.path));
  const destination: Destination = { type: "replace", discarded: discardedBefore(needs, located) };
  const request = { linked: await wouldStayLinked(file) };
  const devices = unserved(target, leftToVersions(needs.libraries.index, located));
  return (await waitWhileUnwanted(located, file)) ?? { settings, target: devices, destination, request };
}

/** A job that has been given consent to a loss is meant to suit every device. */
function leftToVersions(index: FileIndex, { path, identity, allowLoss }: Job): string[] | undefined {
  const row = index.get(path);
  return row && identityFrom(row) === identity && !allowLoss?.length ? index.factsOf(path).served : undefined;
}

/** An encode of this very picture and sound, under these settings, that this job or an earlier one threw away. */
function discardedBefore({ jobs }: TidyNeeds, { kind, path, identity, settingsKey }: Job): Job["discarded"] {
  const isOfThisFile = ({ discarded, resultIdentity }: Job): boolean =>
    discarded?.settingsKey === settingsKey && [discarded?.identity, resultIdentity].includes(identity);
  return kind === "convert" ? jobs.historyOf(path).find(isOfThisFile)?.discarded : undefined;
}

/** What a job notes of the film that it is to replace. */
export function sourceOf({
  path,
  stats,
  library,
}: Located): Pick<Job, "path" | "identity" | "settingsKey" | "sizeBefore"> {
  return { path, identity: identityOf(stats), settingsKey: library.settingsKey, sizeBefore: stats.size };
}

function locateFilm(config: AgentConfig, job: Job): Promise<Located> {
  return locateForJob(config.libraries, job.path).catch((cause: unknown) => {
    if (!job.import || !hasCode(cause, "not-found", "outside-library")) throw cause;
    const kind = job.import.facts?.kind;
    const sender = kind ? SERVICE_NAMES[kind] : "The webhook";
    const [code, problem, advice] = hasCode(cause, "not-found")
      ? (["path-not-found", `there is no file at "${job.path}"`, "mount that folder where playfit can see it"] as const)
      : (["outside-library", `"${job.path}" is not a file of a library`, step("add-library")] as const);
    const message = msg`${sender} reported "${job.import.reported}", but ${problem}. Add a ${key("pathMap")} for it, or ${advice}; then retry.`;
    throw new PlayfitError(code, message, { cause });
  });
}
