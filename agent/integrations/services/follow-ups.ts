import { randomBytes } from "node:crypto";
import { dirname } from "node:path";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { type MediaServerInstance, SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import type { Losses } from "../../../shared/stack/arr/file-fields.ts";
import type { ImportFacts } from "../../../shared/stack/arr/records.ts";
import { askArr } from "../arr/ask.ts";
import { abandon, keepInStep, type Replacement, takeSnapshot } from "../arr/keep-in-step.ts";
import { titleHolding } from "../arr/look-up.ts";
import { connect, type ManagerInstance } from "../arr/manager.ts";
import { dropStash, stashFolder, stashSidecars } from "../arr/sidecar-stash.ts";
import { mediaServer } from "../media-servers/media-server.ts";
import type { Recipient } from "./courier.ts";
import type { Errand, Outbox } from "./outbox.ts";
import { BACKGROUND } from "./request.ts";

// What Sonarr, Radarr and the media servers must be told of a swap goes into the outbox before the swap, held. It is
// released after, so that no crash can fall between the two.

export type Followers = { arrs: ManagerInstance[]; mediaServers: MediaServerInstance[] };

export type Change = { before: string; after: string; fingerprint: string; losses: Losses; facts?: ImportFacts };
type Refresh = { folder: string };

export type FollowUpHooks = {
  onWarning(jobId: string, warning: Warning): void;
  onRenamed(from: string, to: string): Promise<void>;
  onTried(errand: Errand): void;
};

export const arrService = ({ name }: { name: string }): string => `arr:${name}`;
export const mediaService = ({ name }: { name: string }): string => `media:${name}`;
const isForArr = (errand: Errand): errand is Errand<Replacement> => errand.service.startsWith("arr:");
const isForMediaServer = (errand: Errand): errand is Errand<Refresh> => errand.service.startsWith("media:");

/** A refresh waits for the Arr, which may rename the file or bring back its subtitles, but no longer than this. */
const REFRESH_WAITS_MS = 15_000;

/** Warns where a file came from an Arr, and none of those that playfit can call knows its folder. */
export async function holdFollowUps(
  outbox: Outbox,
  followers: Followers,
  jobId: string,
  change: Change,
): Promise<Warning[]> {
  const holdArr = async (instance: ManagerInstance): Promise<boolean> => {
    // An Arr that does not answer now is asked again before the rescan.
    const known = await askArr(instance, async (arr) => {
      const title = await titleHolding(arr, change.before, change.facts?.titleId);
      return title ? { titleId: title.id, snapshot: await takeSnapshot(arr, title, change.before) } : undefined;
    }).catch(() => ({}));
    if (known) await holdReplacement(outbox, arrService(instance), jobId, { ...change, ...known });
    return known !== undefined;
  };
  const held = await Promise.all(followers.arrs.map(holdArr));
  for (const server of followers.mediaServers) {
    outbox.add(mediaService(server), jobId, { folder: dirname(change.after) }, "held");
  }
  if (!change.facts || held.length === 0 || held.includes(true)) return [];
  const arr = SERVICE_NAMES[change.facts.kind];
  const message = `No ${arr} that playfit knows has a title in this folder, so none was told, and its next scan may delete the sidecars that it tracks; add that instance, or its path_map`;
  return [{ code: "arr-not-connected", message }];
}

/** An undo is told to the services that were told of the conversion. It needs none of them to be up. */
export async function holdUndoFollowUps(outbox: Outbox, jobId: string, change: Change): Promise<string[]> {
  const stashes: string[] = [];
  for (const errand of latestOfEachService(outbox, jobId)) {
    if (isForMediaServer(errand)) outbox.add(errand.service, jobId, { folder: dirname(change.after) }, "held");
    if (!isForArr(errand)) continue;
    const { titleId, snapshot: original, facts } = errand.data;
    const stash = await holdReplacement(outbox, errand.service, jobId, { ...change, titleId, original, facts });
    if (stash) stashes.push(stash);
  }
  return stashes;
}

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

export function releaseFollowUps(outbox: Outbox, jobId: string): void {
  const held = outbox.ofJob(jobId).filter(({ state }) => state === "held");
  for (const errand of held) {
    outbox.save({ ...errand, state: "due" }, isForMediaServer(errand) && held.some(isForArr) ? REFRESH_WAITS_MS : 0);
  }
}

/** For a swap that did not happen. */
export async function discardFollowUps(outbox: Outbox, jobId: string): Promise<void> {
  for (const errand of outbox.ofJob(jobId).filter(({ state }) => state === "held")) {
    if (isForArr(errand) && errand.data.stash) await dropStash(errand.data.stash);
    outbox.remove(errand);
  }
}

export function latestOfEachService(outbox: Outbox, jobId: string): Errand[] {
  return [...new Map(outbox.ofJob(jobId).map((errand) => [errand.service, errand])).values()];
}

export function followUpRecipients(outbox: Outbox, followers: Followers, hooks: FollowUpHooks): Recipient[] {
  const refreshNow = (jobId: string, folder: string): void => {
    for (const errand of latestOfEachService(outbox, jobId).filter(isForMediaServer)) {
      if (errand.state === "held") continue;
      if (errand.state === "due" && errand.data.folder === folder) outbox.save(errand);
      else outbox.add(errand.service, jobId, { folder });
    }
  };
  const arrs = followers.arrs.map(
    (instance): Recipient => ({
      service: arrService(instance),
      async deliver(errand, save, signal) {
        const change = errand.data as Replacement;
        const jobId = errand.jobId ?? "";
        const isRecheck = change.fileId !== undefined && errand.failures === 0;
        const step = await keepInStep(connect(instance, { ...BACKGROUND, signal }), change, save);
        for (const warning of step.warnings ?? []) hooks.onWarning(jobId, warning);
        if (step.renamedTo) await hooks.onRenamed(change.after, step.renamedTo);
        if (!isRecheck || step.renamedTo || step.sidecarsReturned)
          refreshNow(jobId, dirname(step.renamedTo ?? change.after));
        return step.againInMs;
      },
      async tried(errand) {
        if (errand.failures === 1) refreshNow(errand.jobId ?? "", dirname((errand.data as Replacement).after));
        if (errand.state === "failed") await abandon(errand.data as Replacement);
        hooks.onTried(errand);
      },
    }),
  );
  const servers = followers.mediaServers.map(
    (instance): Recipient => ({
      service: mediaService(instance),
      async deliver({ data }, _, signal) {
        await mediaServer(instance, { ...BACKGROUND, signal }).refresh((data as Refresh).folder);
        return undefined;
      },
      tried: hooks.onTried,
    }),
  );
  return [...arrs, ...servers];
}
