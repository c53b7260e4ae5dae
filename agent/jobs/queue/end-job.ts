import { hostname } from "node:os";
import { FILM_KINDS } from "../../../shared/api/jobs.ts";
import { errorFields, hasCode, type PlayfitError } from "../../../shared/base/errors.ts";
import { type Message, mapParts, step } from "../../../shared/base/text/message.ts";
import type { Job } from "../job.ts";
import type { JobStore } from "./job-store.ts";

/** Only a conversion in place speaks for the library's policy, and so keeps scans from queueing its file again. */
export function keepFromScans(jobs: JobStore, { kind, destination, path, identity }: Job, settingsKey?: string): void {
  if (kind === "convert" && destination === "replace" && identity) jobs.markHandled(path, identity, settingsKey);
}

/** Stands for the settings of a job that left a file alone for its hard link, so that scans take it up once that is gone. */
export const whileLinked = (settingsKey = ""): string => `${settingsKey} linked`;

const FAILURES_OF_HALF_A_FILE = [
  "truncated",
  "not-video",
  "unreadable",
  "ffmpeg-failed",
  "verification-failed",
  "source-changed",
];

export const mayHaveBeenHalfThere = ({ status, errorCode, kind }: Job): boolean =>
  status === "failed" && FAILURES_OF_HALF_A_FILE.includes(errorCode ?? "") && FILM_KINDS.some((each) => each === kind);

export const forJob = (said: Message): Message =>
  mapParts(said, (part) => (typeof part !== "string" && part.code === "retry" ? step("retry-job") : part));

/** Ends a job as failed or cancelled. */
export function endJob(jobs: JobStore, job: Job, error: PlayfitError): Job {
  const cancelled = hasCode(error, "cancelled");
  const wasHeldBack = job.sparesQuality && error.code === "refused";
  if (!wasHeldBack && error.code !== "source-changed")
    keepFromScans(jobs, job, cancelled ? undefined : job.settingsKey);
  const ending = cancelled
    ? { status: "cancelled" as const }
    : {
        status: "failed" as const,
        ...errorFields(forJob(error)),
        errorCode: error.code,
        worker: job.worker ?? hostname(),
      };
  return jobs.update(job.id, { ...ending, waiting: null, finishedAt: new Date().toISOString() });
}
