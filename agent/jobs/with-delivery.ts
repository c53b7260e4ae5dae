import { randomUUID } from "node:crypto";
import { partition, uniqBy } from "es-toolkit";
import type { PlayfitError } from "../../shared/base/errors.ts";
import { msg } from "../../shared/base/text/message.ts";
import type { Warning } from "../../shared/plan/planner/plan.ts";
import { SERVICE_NAMES } from "../../shared/plan/settings/services.ts";
import type { ServiceInstances } from "../base/config/instances.ts";
import { Database } from "../base/storage/database.ts";
import { deliverNow, isQueuedInArr, undeliveredWarning } from "../integrations/services/deliver-now.ts";
import { arrServiceKey, discardNotifications } from "../integrations/services/notifications.ts";
import { type Notifier, notifierFor } from "../integrations/services/notifier.ts";
import { Outbox } from "../integrations/services/outbox.ts";
import { tellOfFolder } from "../integrations/versions/version-news.ts";
import { startFollowUp } from "./follow-up.ts";
import type { Finished, RunNowOptions } from "./run-now.ts";
import type { Outcome, Work } from "./work.ts";

type Options = RunNowOptions & { services: ServiceInstances };

/** Gives a command's job the agent's outbox, and does the agent's part of sending what the job puts there. */
export async function withDelivery(
  { run: { signal }, replaces }: Pick<Work, "run" | "replaces">,
  { services, facts, log, batch, isScript }: Options,
  job: (notifier: Notifier) => Promise<Outcome>,
): Promise<Finished> {
  const held: Warning[] = [];
  const stored = await Database.open().catch((error: PlayfitError) => {
    if (error.code === "database-damaged") held.push({ code: error.code, ...msg`${error}` });
    return undefined;
  });
  const db = stored ?? Database.inMemory();
  try {
    const outbox = new Outbox(db);
    const jobId = randomUUID();
    const notifier = notifierFor({
      outbox,
      services,
      jobId,
      facts: () => facts,
      onWarning: (warning) => held.push(warning),
    });
    const outcome = await job(notifier).catch(async (error: unknown) => {
      await discardNotifications(outbox, jobId);
      throw error;
    });
    // What waits in memory would be gone at the end of the batch.
    const { warnings, renames, ...delivery } = await deliverNow(outbox, services, [jobId], {
      log,
      signal,
      isScript,
      batch: stored && batch,
    });
    const [queued, undelivered] = partition(delivery.undelivered, (each) =>
      Boolean(isScript && stored && isQueuedInArr(each)),
    );
    for (const arr of services.arrs.filter((each) => queued.some(({ service }) => service === arrServiceKey(each)))) {
      await startFollowUp(arr);
      log?.info(`${SERVICE_NAMES[arr.kind]} takes in the file, or renames it, once this import has ended.`);
    }
    // A new file may well be meant for no library.
    const isMissed = !log && replaces.length > 0;
    return {
      ...outcome,
      output: renames.get(outcome.output) ?? outcome.output,
      films: outcome.films.map((film) => ({ ...film, path: renames.get(film.path) ?? film.path })),
      warnings: [...outcome.warnings, ...held, ...warnings, ...(isMissed ? undelivered.map(undeliveredWarning) : [])],
      undelivered,
    };
  } finally {
    db.close();
  }
}

/** Has the libraries scanned that the jobs of a batch were waiting for. Gives what went wrong. */
export function finishDelivery(services: ServiceInstances, jobIds: string[], signal?: AbortSignal): Promise<Warning[]> {
  return deliverStored(services, () => jobIds, signal);
}

/** One scan of each folder, where a command has linked or removed versions. Gives what went wrong. */
export function tellOfFoldersNow(
  services: ServiceInstances,
  folders: string[],
  signal?: AbortSignal,
): Promise<Warning[]> {
  const store = (outbox: Outbox): string[] =>
    folders.map((folder) => {
      const id = randomUUID();
      tellOfFolder(outbox, services, folder, id);
      return id;
    });
  return deliverStored(services, store, signal);
}

async function deliverStored(
  services: ServiceInstances,
  idsIn: (outbox: Outbox) => string[],
  signal?: AbortSignal,
): Promise<Warning[]> {
  const db = await Database.open().catch(() => Database.inMemory());
  try {
    const outbox = new Outbox(db);
    const { undelivered, warnings } = await deliverNow(outbox, services, idsIn(outbox), { signal });
    return [...warnings, ...uniqBy(undelivered.map(undeliveredWarning), ({ message }) => message)];
  } finally {
    db.close();
  }
}
