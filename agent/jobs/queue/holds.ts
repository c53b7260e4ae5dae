import type { Waiting } from "../../../shared/api/jobs.ts";
import { isSamePath } from "../../../shared/base/paths/path-map.ts";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { opensAt, parseWindow } from "../../../shared/plan/settings/window.ts";
import { mediaServer } from "../../integrations/media-servers/media-server.ts";
import { INTERACTIVE } from "../../integrations/services/request.ts";
import type { Located } from "../../library/locate.ts";
import type { Job } from "../job.ts";
import type { Lane } from "./queue.ts";

/** Thrown to put a job back in the queue. */
export class Deferral extends Error {
  readonly lane?: Lane;
  readonly waiting?: Waiting;
  readonly until: number;

  constructor(how: { lane: Lane } | (Waiting & { until?: number })) {
    super("deferred");
    if ("lane" in how) this.lane = how.lane;
    else this.waiting = { reason: how.reason, message: how.message };
    this.until = "lane" in how ? 0 : (how.until ?? Date.now() + LOOK_AGAIN_MS);
  }
}

export const LOOK_AGAIN_MS = 15_000;
/** Seeding goes on for days. */
const LINK_LOOK_AGAIN_MS = 300_000;

/** Comes before the probe, since a young file may be half written. */
export function holdWhileYoung({ immediately, queuedAt }: Job, { library, stats }: Located): void {
  const { minAgeMinutes } = library.settings;
  // A time in the future is a wrong clock, and must not hold the file for ever.
  const until = (stats.mtimeMs > Date.now() ? queuedAt : stats.mtimeMs) + minAgeMinutes * 60_000;
  if (immediately || minAgeMinutes === 0 || until <= Date.now()) return;
  throw new Deferral({
    reason: "age",
    message: `It changed less than ${minAgeMinutes} min ago`,
    until: Math.ceil(until),
  });
}

export async function holdWhileUnwanted(
  job: Job,
  file: Located,
  servers: readonly MediaServerInstance[],
): Promise<void> {
  const { window, waitWhileLinked } = file.library.settings;
  const until = window && !job.immediately ? opensAt(parseWindow(window), job.queuedAt, Date.now()) : 0;
  if (until > Date.now()) throw new Deferral({ reason: "window", message: `The daily window is ${window}`, until });
  if (waitWhileLinked && file.stats.nlink > 1) {
    const message = "It has another hard link, as a seeding torrent does";
    throw new Deferral({ reason: "linked", message, until: Date.now() + LINK_LOOK_AGAIN_MS });
  }
  if (await isBeingPlayed(file, servers)) throw new Deferral(PLAYING);
}

export const PLAYING: Waiting = { reason: "playing", message: "Someone is playing it" };

const silentUntil = new WeakMap<MediaServerInstance, number>();

/** A server that does not answer is playing nothing, and is left alone for a while. */
export async function isBeingPlayed(
  { path, library }: Located,
  servers: readonly MediaServerInstance[],
): Promise<boolean> {
  if (!library.settings.waitWhilePlaying) return false;
  const playing = servers
    .filter((server) => (silentUntil.get(server) ?? 0) < Date.now())
    .map((server) =>
      mediaServer(server, INTERACTIVE)
        .playing()
        .catch(() => {
          silentUntil.set(server, Date.now() + LOOK_AGAIN_MS);
          return [];
        }),
    );
  return (await Promise.all(playing)).flat().some((file) => isSamePath(path, file));
}
