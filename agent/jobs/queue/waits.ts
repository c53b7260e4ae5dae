import type { Stats } from "node:fs";
import { dirname } from "node:path";
import { clamp, difference } from "es-toolkit";
import type { Message } from "../../../shared/base/text/message.ts";
import { opensAt, parseWindow } from "../../../shared/plan/settings/window.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { type BeingWrittenError, isFinished } from "../../base/files/being-written.ts";
import { statOf } from "../../base/files/durable.ts";
import { clearDeadWorkspaces } from "../../base/files/workspace.ts";
import { hasForeignLink } from "../../engine/versions/links.ts";
import type { Libraries } from "../../library/libraries.ts";
import { type Located, libraryOf } from "../../library/locate.ts";
import type { Job } from "../job.ts";
import { type Wait, waitFor } from "../wait.ts";

const LONGEST_UNOPENED_MS = 60_000;
const PAUSE_MS = { least: 15_000, most: 3_600_000 };

/** Comes before the probe, since a young file may be half written. */
export function waitWhileYoung({ immediately, queuedAt }: Job, { library, stats }: Located): Wait | undefined {
  const { minAgeMinutes } = library.settings;
  // A time in the future is a wrong clock, and must not hold the file for ever.
  const until = (stats.mtimeMs > Date.now() ? queuedAt : stats.mtimeMs) + minAgeMinutes * 60_000;
  if (immediately || minAgeMinutes === 0 || until <= Date.now()) return undefined;
  return waitFor("age", `The file changed less than ${minAgeMinutes} min ago`, Math.ceil(until));
}

/** These last for hours or days, so they come before the probe too. A job that is only being planned has neither. */
export async function waitWhileUnwanted(job: Job, { path, library, stats }: Located): Promise<Wait | undefined> {
  if (job.lane === "plan") return undefined;
  const { window, waitWhileLinked } = library.settings;
  const until = window && !job.immediately ? opensAt(parseWindow(window), job.queuedAt, Date.now()) : 0;
  if (until > Date.now()) return waitFor("window", `The daily window is ${window}`, until);
  const isLinked = async (now?: Stats): Promise<boolean> =>
    now !== undefined && hasForeignLink(path, now, library.versions);
  if (!waitWhileLinked || job.destination === "version" || !(await isLinked(stats))) return undefined;
  const isOver = async (): Promise<boolean> => !(await isLinked(await statOf(path)));
  return waitFor("linked", "The file has another hard link, as a seeding torrent does", isOver);
}

/** A file that still changes is not opened, and one that stays as it is less and less often. */
export function waitWhileWritten({ path, finding, isVouchedFor }: BeingWrittenError): Wait {
  let last: { stamp?: number; stillSince: number; nextLook: number } | undefined;
  return waitFor("writing", finding, async () => {
    const [stamp, now] = [(await statOf(path))?.ctimeMs, Date.now()];
    last ??= { stamp, stillSince: now, nextLook: now };
    if (stamp !== last.stamp) last = { stamp, stillSince: now, nextLook: now + 1 };
    if (now < last.nextLook) return false;
    if (await isFinished(path, isVouchedFor)) return true;
    last.nextLook = now + Math.min((now - last.stillSince) / 5, LONGEST_UNOPENED_MS);
    return false;
  });
}

export async function waitWhileOffline(
  { config, libraries }: { config: LiveConfig; libraries: Libraries },
  { path }: Job,
): Promise<Wait | undefined> {
  const library = libraryOf(config.current.libraries, path);
  const problem = library && (await libraries.problemOf(library));
  if (!problem) return undefined;
  const look = (): Promise<string | undefined> => libraries.problemOf(library);
  return waitFor("offline", problem, async (shared) => (await shared(library.root, look)) !== problem);
}

/** Waits for a run in the film's folder to end. Another program gives no such sign, and is tried less and less often. */
export async function waitWhileLocked({ path, queuedAt }: Job, why: Message): Promise<Wait> {
  const folder = dirname(path);
  const look = (): Promise<string[]> => clearDeadWorkspaces(folder);
  const runs = await look();
  const pause = clamp((Date.now() - queuedAt) / 2, PAUSE_MS.least, PAUSE_MS.most);
  if (runs.length === 0) return waitFor("locked", why, Date.now() + Math.ceil(pause));
  return waitFor("locked", why, async (shared) => difference(runs, await shared(folder, look)).length > 0);
}
