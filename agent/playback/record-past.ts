import { toOurPath } from "../../shared/base/paths/path-map.ts";
import { DAY_MS } from "../../shared/base/text/units.ts";
import type { Play } from "../../shared/plan/playback/play.ts";
import { isSameViewing } from "../../shared/stack/media-servers/past-play.ts";
import { shortHash } from "../base/files/owner.ts";
import type { Database } from "../base/storage/database.ts";
import type { JobStore } from "../jobs/queue/job-store.ts";
import type { PlayStore } from "./play-store.ts";
import { type FileNeeds, playedFile } from "./played-file.ts";
import type { PastSource } from "./sources/past-source.ts";

export type PastNeeds = FileNeeds & { plays: PlayStore; jobs: JobStore; db: Database };

/** A viewing that was going on at the last reading is read again, now with its end. */
const READ_AGAIN_MS = DAY_MS / 2;

/** Adds the plays that are not on record, and gives their number. Unless `isWhole`, it goes on from its last reading. */
export async function recordPast(
  needs: PastNeeds,
  source: PastSource,
  signal: AbortSignal,
  isWhole: boolean,
): Promise<number> {
  const { plays, jobs, db, config } = needs;
  const startedAt = Date.now();
  const server = await source.server(signal);
  const mark = `playback-read:${shortHash(`${source.url} ${server.name}`)}`;
  const earliest = (): number =>
    Math.max(plays.forgottenUntil(), startedAt - config.current.settings.playbackDays * DAY_MS, 0);
  const since = Math.max(earliest(), isWhole ? 0 : Number(db.meta(mark) ?? 0) - READ_AGAIN_MS);
  // Renaming the server or moving it to another address does not make its past new.
  const idOf = (key: string): string => `${source.kind}-${shortHash(key)}`;
  const has = (key: string): boolean => (plays.find(idOf(key))?.seconds ?? null) !== null;

  let added = 0;
  for await (const { key, play: told, at, until, seconds, size } of source.read({ server, since, signal, has })) {
    const [id, begun] = [idOf(key), new Date(at).toJSON()];
    const old = plays.find(id);
    if (!begun || at > startedAt + DAY_MS || has(key) || (old && seconds === null)) continue;
    const { media, ...file } = await playedFile(needs, toOurPath(server.pathMap, told.path), signal, { at, size });
    const play: Play = { ...told, ...file, id, at: begun, server: server.name, source: source.kind, seconds };
    const isCounted = plays.around(play, until).some((other) => isSameViewing(play, other));
    // The record may have been deleted since this reading began.
    if (at <= earliest() || (isCounted && !old)) continue;
    plays.put(play, media, { until: Math.min(until, startedAt + DAY_MS) });
    for (const job of jobs.doneAt(play.original ?? play.path)) plays.followJob(job);
    if (!old) added += 1;
  }
  db.setMeta(mark, String(startedAt));
  return added;
}
