import { randomUUID } from "node:crypto";
import { dirname } from "node:path";
import type { ServiceInstances } from "../../base/config/instances.ts";
import { holdMediaMessage, mediaServiceKey, newsOf } from "../services/media-messages.ts";
import { discardNotifications, releaseNotifications } from "../services/notifications.ts";
import type { Outbox } from "../services/outbox.ts";

/** A version's file that is made (`after`), made again or moved (both), or removed (`before`). `mergeWith` is its original. */
export type VersionChange = { before?: string; after?: string; mergeWith?: string };

const KEEPER_MARK = "version:";

/** Whether messages with this id come from `withVersionNews`, and so from no job or command. */
export const isJobless = (id: string): boolean => id.startsWith(KEEPER_MARK);

type Servers = Pick<ServiceInstances, "mediaServers">;

/** Call it before the disk is touched, so that what a server has on the old file can be read. No Arr hears of a version. */
export async function holdVersionNews(
  outbox: Outbox,
  { mediaServers }: Servers,
  id: string,
  { before, after, mergeWith }: VersionChange,
): Promise<void> {
  for (const instance of mediaServers) {
    const service = mediaServiceKey(instance);
    if (after) await holdMediaMessage(outbox, id, { service, instance }, { before, after, version: { mergeWith } });
    // Following the new file has only its own folder read.
    if (before && (!after || dirname(before) !== dirname(after)))
      outbox.add(service, id, { folder: dirname(before), gone: before, version: {} }, "held");
  }
  await outbox.flush();
}

/** For a change that is no job's. If the process dies meanwhile, the messages fall due by themselves. */
export async function withVersionNews<Result>(
  outbox: Outbox,
  servers: Servers,
  change: VersionChange,
  act: () => Promise<Result>,
): Promise<Result> {
  if (servers.mediaServers.length === 0) return act();
  const id = KEEPER_MARK + randomUUID();
  await holdVersionNews(outbox, servers, id, change);
  const result = await act().catch(async (error: unknown) => {
    await discardNotifications(outbox, id);
    throw error;
  });
  releaseNotifications(outbox, id);
  return result;
}

/** One scan for many new files. */
export function tellOfFolder(
  outbox: Outbox,
  { mediaServers }: Servers,
  folder: string,
  id: string | null = null,
): void {
  for (const instance of mediaServers) outbox.add(mediaServiceKey(instance), id, { folder, version: {} });
}

/** For a version that the server has been told of before. */
export function askToMerge(outbox: Outbox, server: { name: string }, path: string, mergeWith: string): void {
  const news = { ...newsOf(path), isSettled: true, since: Date.now(), version: { mergeWith } };
  outbox.add(mediaServiceKey(server), null, news);
}
