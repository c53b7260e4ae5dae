import { randomBytes } from "node:crypto";
import { basename, dirname, join } from "node:path";
import { key, msg } from "../../../shared/base/text/message.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import type { Losses } from "../../../shared/stack/arr/file-fields.ts";
import type { ImportFacts } from "../../../shared/stack/arr/records.ts";
import type { ServiceInstances } from "../../base/config/instances.ts";
import { hasFingerprint } from "../../base/files/identity.ts";
import { bothSpellings, realPathOf } from "../../base/files/paths.ts";
import { connect, isLibraryArr, type LibraryArr } from "../arr/arr-api.ts";
import { askArr } from "../arr/ask.ts";
import { abandon, keepInStep } from "../arr/keep-in-step.ts";
import { titleHolding } from "../arr/look-up.ts";
import { type Replacement, type Stored, takeSnapshot } from "../arr/replacement.ts";
import { dropStash, stashFolder, stashSidecars } from "../arr/sidecar-stash.ts";
import { followArr, holdMediaMessage, isForMediaServer, mediaRecipient, mediaServiceKey } from "./media-messages.ts";
import type { Outbox, OutboxMessage } from "./outbox.ts";
import type { Recipient } from "./outbox-sender.ts";
import { BACKGROUND } from "./request.ts";

// What Sonarr, Radarr and the media servers must be told of a swap goes into the outbox before the swap, held. It is
// released after, so that no crash can fall between the two.

/** A film that takes the place of the one at `before`, or is new. */
export type FilmChange = { before?: string; after: string; fingerprint: string; losses: Losses; facts?: ImportFacts };

export type DeliveryHooks = {
  onWarning(jobId: string, warning: Warning): void;
  onRenamed(from: string, to: string): Promise<void>;
  onTried(message: OutboxMessage): void;
  /** Whether more films are about to change, which may then share one scan of a library. */
  isMoreComing(jobId: string): boolean;
};

export const arrServiceKey = ({ name }: { name: string }): string => `arr:${name}`;
export const serviceName = (service: string): string => service.replace(/^\w+:/, "");
const isForArr = (message: OutboxMessage): message is OutboxMessage<Replacement> => message.service.startsWith("arr:");

/** A refresh waits for the Arr, which may rename the file or bring back its subtitles, but no longer than this. */
const REFRESH_WAITS_MS = 15_000;

/** Warns where a file came from an Arr, and none of those that playfit can call knows its folder. */
export async function holdNotifications(
  outbox: Outbox,
  services: ServiceInstances,
  jobId: string,
  { before, ...film }: FilmChange,
): Promise<Warning[]> {
  // An Arr is not told of a new file, which it might take in place of the one that it has.
  const arrs = before ? services.arrs.filter(isLibraryArr) : [];
  const change = { ...film, before: before ?? film.after };
  // A command may be given a film through a link that the Arr does not use.
  const spellings = (await bothSpellings(dirname(film.after))).map((folder) => inFolder(folder, change));
  const holdArr = async (instance: LibraryArr): Promise<boolean> => {
    // An Arr that does not answer now is asked again before the rescan.
    const known = await askArr(instance, async (arr) => {
      for (const each of spellings) {
        const title = await titleHolding(arr, each.before, each.facts?.titleId);
        if (title) return { ...each, titleId: title.id, snapshot: await takeSnapshot(arr, title, each.before) };
      }
      return undefined;
    }).catch(() => change);
    if (known) await holdReplacement(outbox, arrServiceKey(instance), jobId, known);
    return known !== undefined;
  };
  const held = await Promise.all(arrs.map(holdArr));
  // A film that only gains a sidecar loses nothing on a server, which would never report a new file for it.
  const isUntouched = before === film.after && (await hasFingerprint(before, film.fingerprint));
  const news = { ...film, before: isUntouched ? undefined : before };
  for (const instance of services.mediaServers) {
    await holdMediaMessage(outbox, jobId, { service: mediaServiceKey(instance), instance }, news);
  }
  if (!change.facts || held.length === 0 || held.includes(true)) return [];
  const arr = SERVICE_NAMES[change.facts.kind];
  const said = msg`No ${arr} that playfit knows has a title in this folder, so none was told, and its next scan may delete the sidecars that it tracks; add that instance, or its ${key("pathMap")}`;
  return [{ code: "arr-not-connected", ...said }];
}

/** An undo is told to the services that were told of the film with the fingerprint `undone`. It needs none of them to be up. */
export async function holdUndoNotifications(
  outbox: Outbox,
  services: ServiceInstances,
  jobId: string,
  undone: string,
  change: Replacement,
): Promise<string[]> {
  const stashes: string[] = [];
  const isUntouched = change.before === change.after && change.fingerprint === undone;
  const told = outbox.ofJob(jobId).filter((message) => !isForArr(message) || message.data.fingerprint === undone);
  for (const message of latestOfEachService(told)) {
    if (isForMediaServer(message)) {
      const { service, data } = message;
      const instance = services.mediaServers.find((each) => mediaServiceKey(each) === service);
      const { before, after } = await asSpelledIn(data.folder, change);
      await holdMediaMessage(outbox, jobId, { service, instance }, { before: isUntouched ? undefined : before, after });
    }
    if (!isForArr(message)) continue;
    const { titleId, snapshot: original, facts } = message.data;
    const asKnown = await asSpelledIn(dirname(message.data.after), change);
    const stash = await holdReplacement(outbox, message.service, jobId, { ...asKnown, titleId, original, facts });
    if (stash) stashes.push(stash);
  }
  return stashes;
}

/** A service may know the film's folder by another of its paths. */
const asSpelledIn = async (folder: string, change: Replacement): Promise<Replacement> =>
  (await realPathOf(folder)) === (await realPathOf(dirname(change.after))) ? inFolder(folder, change) : change;

const inFolder = (folder: string, change: Replacement): Replacement => ({
  ...change,
  before: join(folder, basename(change.before)),
  after: join(folder, basename(change.after)),
});

async function holdReplacement(
  outbox: Outbox,
  service: string,
  jobId: string,
  change: Replacement,
): Promise<string | undefined> {
  const stash = change.before === change.after ? undefined : stashFolder(change.after, randomBytes(4).toString("hex"));
  outbox.add(service, jobId, { ...change, stash }, "held");
  if (stash) await stashSidecars(change.before, stash);
  return stash;
}

export function releaseNotifications(outbox: Outbox, jobId: string): void {
  const held = outbox.ofJob(jobId).filter(({ state }) => state === "held");
  for (const message of held) {
    if (isForMediaServer(message)) message.data.since = Date.now();
    outbox.save({ ...message, state: "due" }, isForMediaServer(message) && held.some(isForArr) ? REFRESH_WAITS_MS : 0);
  }
  if (held.length > 0) outbox.onDue();
}

/** For a swap that did not happen. */
export async function discardNotifications(outbox: Outbox, jobId: string): Promise<void> {
  for (const message of outbox.ofJob(jobId).filter(({ state }) => state === "held")) {
    if (isForArr(message) && message.data.stash) await dropStash(message.data.stash);
    outbox.remove(message);
  }
}

export function latestOfEachService(messages: readonly OutboxMessage[]): OutboxMessage[] {
  return [...new Map(messages.map((message) => [message.service, message])).values()];
}

export function serviceRecipients(outbox: Outbox, services: ServiceInstances, hooks: DeliveryHooks): Recipient[] {
  const arrs = services.arrs.filter(isLibraryArr).map(
    (instance): Recipient => ({
      service: arrServiceKey(instance),
      async deliver(message, save, signal) {
        const change = message.data as Replacement;
        const jobId = message.jobId ?? "";
        const isRecheck = change.fileId !== undefined && message.failures === 0 && !change.queuedCommand;
        const othersIn = (folder: string): Stored[] =>
          outbox
            .naming<Replacement>(message.service, folder)
            .filter(({ id }) => id !== message.id)
            .map((other) => ({ change: other.data, save: () => outbox.saveData(other) }));
        const step = await keepInStep(connect(instance, { ...BACKGROUND, signal }), { change, save, othersIn });
        if (change.queuedCommand) return step.againInMs;
        for (const warning of step.warnings ?? []) hooks.onWarning(jobId, warning);
        if (step.renamedTo) await hooks.onRenamed(change.after, step.renamedTo);
        if (!isRecheck || step.renamedTo || step.sidecarsReturned)
          followArr(outbox, jobId, change.after, step.renamedTo);
        return step.againInMs;
      },
      async tried(message) {
        if (message.failures === 1) followArr(outbox, message.jobId ?? "", (message.data as Replacement).after);
        if (message.state === "failed") await abandon(message.data as Replacement);
        hooks.onTried(message);
      },
    }),
  );
  return [...arrs, ...services.mediaServers.map((instance) => mediaRecipient(outbox, instance, hooks))];
}
