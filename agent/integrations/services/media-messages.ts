import { basename, dirname, join } from "node:path";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { realPathOf } from "../../base/files/paths.ts";
import { type FilmNews, followFilm, type Past } from "../media-servers/follow-film.ts";
import { askServer, mediaServer } from "../media-servers/media-server.ts";
import { readStandings } from "../media-servers/read-standing.ts";
import { followVersion, type VersionProgress } from "../versions/follow-version.ts";
import type { DeliveryHooks } from "./notifications.ts";
import type { Outbox, OutboxMessage } from "./outbox.ts";
import type { Recipient } from "./outbox-sender.ts";
import { BACKGROUND } from "./request.ts";

/**
 * `fingerprint` lets an undo find the message, and `realPath` the next change to the same film.
 * Those that version 0.1 stored have no more than `folder` and `fingerprint`.
 */
type MediaMessage = { folder: string; fingerprint?: string; realPath?: string } & Partial<FilmNews> & VersionNews;

/** `version` marks the news of a version, and `gone` is its file that was removed. */
export type VersionNews = { version?: VersionProgress; gone?: string };

export const mediaServiceKey = ({ name }: { name: string }): string => `media:${name}`;

export const isForMediaServer = (message: OutboxMessage): message is OutboxMessage<MediaMessage> =>
  message.service.startsWith("media:");

export const waitsForOthers = (message: OutboxMessage): boolean =>
  isForMediaServer(message) && message.data.waitsForOthers === true;

export const isAwaitingScan = (message: OutboxMessage): boolean =>
  isForMediaServer(message) && message.data.askedAt !== undefined && message.error === null;

/** For a film that has only gained a sidecar. */
export const newsOf = (film: string): MediaMessage => ({ folder: dirname(film), after: film, pasts: [] });

const realPathOfFile = async (file: string): Promise<string> =>
  join(await realPathOf(dirname(file)).catch(() => dirname(file)), basename(file));

/** Stores what the server has on the file at `before`, which is about to go. One that does not answer is asked later. */
export async function holdMediaMessage(
  outbox: Outbox,
  jobId: string,
  { service, instance }: { service: string; instance?: MediaServerInstance },
  { before, after, ...marks }: { before?: string; after: string; fingerprint?: string } & VersionNews,
): Promise<void> {
  const pasts: Past[] = [];
  if (before) {
    // It is looked up first, since it could be settled while the server is being read.
    const earlier = outbox.latestFor<MediaMessage>(service, await realPathOfFile(before))?.data;
    const standings = instance && (await askServer(instance, (server) => readStandings(server, before)));
    pasts.push({ path: before, leftAt: Date.now(), standings }, ...((!earlier?.isSettled && earlier?.pasts) || []));
  }
  const message = { ...newsOf(after), ...marks, realPath: await realPathOfFile(after), pasts };
  outbox.add(service, jobId, message, "held");
}

/** Tells each media server of a job what its Arr has done with the film at `path`: read it, or renamed it. */
export function followArr(outbox: Outbox, jobId: string, path: string, renamedTo?: string): void {
  const messages = outbox
    .ofJob(jobId)
    .filter(isForMediaServer)
    .filter(({ data }) => basename(data.after ?? path) === basename(path));
  for (const message of new Map(messages.map((each) => [each.service, each])).values()) {
    const { service, state, data } = message;
    if (state === "held") continue;
    if (renamedTo) outbox.add(service, jobId, renamed(messages.findLast(hasPast(service))?.data, path, renamedTo));
    else if (state === "due" && data.askedAt === undefined) outbox.save(message);
    else outbox.add(service, jobId, { ...newsOf(data.after ?? path), since: data.since });
  }
}

const hasPast =
  (service: string) =>
  (message: OutboxMessage<MediaMessage>): boolean =>
    message.service === service && message.data.realPath !== undefined;

/** The server may drop the item before it can be read, so the record from before the swap stands in for it. */
function renamed(swap: MediaMessage | undefined, path: string, to: string): MediaMessage {
  const isBeside = dirname(to) === dirname(path);
  const realPath = swap?.realPath && isBeside ? join(dirname(swap.realPath), basename(to)) : to;
  const { pasts = [], isSettled } = swap ?? {};
  const known = pasts.find(({ standings }) => standings?.length)?.standings;
  const past = { path, leftAt: Date.now() };
  return { ...newsOf(to), realPath, pasts: isSettled ? [{ ...past, standings: known }] : [past, ...pasts] };
}

/** A later change copies the pasts that are still owed, and either message may then be the first to read one. */
const storedRecordOf = (outbox: Outbox, service: string, { path, leftAt }: Past): Past | undefined =>
  outbox
    .naming<MediaMessage>(service, path, { withFinished: true })
    .flatMap(({ data }) => data.pasts ?? [])
    .find((each) => each.path === path && each.leftAt === leftAt && each.standings);

export const mediaRecipient = (outbox: Outbox, instance: MediaServerInstance, hooks: DeliveryHooks): Recipient => ({
  service: mediaServiceKey(instance),
  async deliver(message, save, signal) {
    const server = mediaServer(instance, { ...BACKGROUND, signal });
    const data = message.data as MediaMessage;
    const { version } = data;
    if (!data.after && !version) return server.refresh(data.folder).then(() => undefined);
    const jobId = message.jobId ?? "";
    const isMoreComing = (): boolean => hooks.isMoreComing(jobId);
    const recordOf = (past: Past): Past | undefined => storedRecordOf(outbox, message.service, past);
    const follow = { save, isMoreComing, recordOf };
    const { againInMs, lost } = await (version
      ? followVersion(server, instance, Object.assign(data, { version }), follow)
      : followFilm(server, data as FilmNews, follow));
    if (lost) hooks.onWarning(jobId, { code: "media-server-lost", message: lost });
    return againInMs;
  },
  tried: hooks.onTried,
});
