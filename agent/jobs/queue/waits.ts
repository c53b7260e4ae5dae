import { opensAt, parseWindow } from "../../../shared/plan/settings/window.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Libraries } from "../../library/libraries.ts";
import { type Located, libraryOf } from "../../library/locate.ts";
import type { Job } from "../job.ts";
import { type Wait, waitFor } from "../wait.ts";

/** Seeding goes on for days. */
const LINK_LOOK_AGAIN_MS = 300_000;

/** Comes before the probe, since a young file may be half written. */
export function waitWhileYoung({ immediately, queuedAt }: Job, { library, stats }: Located): Wait | undefined {
  const { minAgeMinutes } = library.settings;
  // A time in the future is a wrong clock, and must not hold the file for ever.
  const until = (stats.mtimeMs > Date.now() ? queuedAt : stats.mtimeMs) + minAgeMinutes * 60_000;
  if (immediately || minAgeMinutes === 0 || until <= Date.now()) return undefined;
  return waitFor("age", `It changed less than ${minAgeMinutes} min ago`, Math.ceil(until));
}

/** These last for hours or days, so they come before the probe too. A job that is only being planned has neither. */
export function waitWhileUnwanted(job: Job, { library, stats }: Located): Wait | undefined {
  if (job.lane === "plan") return undefined;
  const { window, waitWhileLinked } = library.settings;
  const until = window && !job.immediately ? opensAt(parseWindow(window), job.queuedAt, Date.now()) : 0;
  if (until > Date.now()) return waitFor("window", `The daily window is ${window}`, until);
  if (!waitWhileLinked || stats.nlink <= 1) return undefined;
  return waitFor("linked", "It has another hard link, as a seeding torrent does", Date.now() + LINK_LOOK_AGAIN_MS);
}

export async function waitWhileOffline(
  { config, libraries }: { config: LiveConfig; libraries: Libraries },
  { path }: Job,
): Promise<Wait | undefined> {
  const library = libraryOf(config.current.libraries, path);
  const problem = library && (await libraries.problemOf(library));
  return problem ? waitFor("offline", problem) : undefined;
}
