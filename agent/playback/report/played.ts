import pLimit from "p-limit";
import type { Play } from "../../../shared/plan/playback/play.ts";
import { fixesFor } from "../../../shared/plan/playback/report/fixes.ts";
import { asIfOf } from "../../../shared/plan/playback/report/next-play.ts";
import type { Trouble } from "../../../shared/plan/playback/report/trouble.ts";
import { episodeOf, episodesAfter, isSameSeries, seriesFolderOf } from "../../../shared/stack/arr/episode-order.ts";
import type { Library } from "../../base/config/agent-config.ts";
import { explain } from "../../base/files/explain.ts";
import type { Logger } from "../../base/log/logger.ts";
import { type Intake, PRIORITIES } from "../../jobs/queue/intake.ts";
import type { JobStore } from "../../jobs/queue/job-store.ts";
import type { VersionKeeper } from "../../jobs/versions/keeper.ts";
import { libraryOf } from "../../library/locate.ts";
import { type Film, openFilm, openTroubles } from "./film-fixes.ts";
import { outcomeOf } from "./fixed.ts";
import { type LiveParts, liveRecords, type Records } from "./records.ts";

const EPISODES_AHEAD = 3;
/** The next episode is wanted within the hour, and the one that is playing not before another day. */
const NEXT_EPISODE_PRIORITY = 15;
const MOST_REMEMBERED = 1000;
const SINCE_KEY = "converting-played-since";

type Needs = LiveParts & {
  libraries: { isScanning: boolean };
  jobs: JobStore;
  intake: Intake;
  versions: VersionKeeper;
  logger: Logger;
  stopping: AbortSignal;
};

/** What is set to `played` in a library: its versions by name, and null for the library itself. */
const optedIn = ({ settings, versions }: Library): (string | null)[] => [
  ...(settings.autoConvert === "played" ? [null] : []),
  ...versions.flatMap(({ name, autoConvert }) => (autoConvert === "played" ? name : [])),
];

const keyOf = ({ root }: Library, version: string | null): string => JSON.stringify([root, version]);

/** Acts on each play as it is recorded: notes it on the job that fixed the film, and serves `auto_convert = "played"`. */
export class PlayedFixer {
  /** A session is recorded again at each look at its server. */
  private readonly handled = new Set<string>();
  /** By id, the plays that came during a scan, which may not have reached their films or the episodes that follow. */
  private readonly early = new Map<string, Play>();
  private readonly inTurn = pLimit(1);
  private since = new Map<string, string>();

  constructor(private readonly needs: Needs) {
    // A client's profile may come after its first play, which then deserves another look.
    needs.players.listen(() => this.handled.clear());
  }

  /** Notes when each library and version was set to `played`. What was missed since then still counts, and nothing older. */
  noteOptIns(): void {
    const { config, db, logger } = this.needs;
    const before = new Map<string, string>(JSON.parse(db.meta(SINCE_KEY) ?? "[]"));
    const keys = config.current.libraries.flatMap((library) => optedIn(library).map((each) => keyOf(library, each)));
    this.since = new Map(keys.map((key) => [key, before.get(key) ?? new Date().toISOString()]));
    db.setMeta(SINCE_KEY, JSON.stringify([...this.since]));
    this.handled.clear();
    const { settings, mediaServers } = config.current;
    if (keys.length > 0 && (!settings.recordPlayback || mediaServers.length === 0))
      logger.for("Playback").warn('auto_convert = "played" does nothing without a media server and record_playback.');
  }

  hear(play: Play): void {
    const { config, jobs, libraries, logger, stopping } = this.needs;
    const path = play.original ?? play.path;
    const state = JSON.stringify({ ...play, seconds: null });
    const library = libraryOf(config.current.libraries, path);
    if (!library || this.handled.has(state)) return;
    const wanted = optedIn(library).filter(
      (each) => play.source === "session" || play.at >= this.sinceOf(library, each),
    );
    if (wanted.length === 0 && !jobs.doneAt(path).some(({ finishedAt }) => (finishedAt ?? "") <= play.at)) return;
    if (this.handled.size >= MOST_REMEMBERED) this.handled.clear();
    this.handled.add(state);
    if (wanted.length > 0 && libraries.isScanning && this.early.size < MOST_REMEMBERED) this.early.set(play.id, play);
    this.inTurn(async () => {
      if (stopping.aborted) return;
      const records = liveRecords(this.needs);
      for (const job of jobs.doneAt(path)) {
        const nextPlay = outcomeOf(records, job)?.next;
        if (nextPlay) jobs.update(job.id, { nextPlay });
      }
      // A scan may not have come to the film yet.
      if (!records.files.get(path)) this.handled.delete(state);
      else if (wanted.length > 0) await this.fix(records, library, wanted, play);
    }).catch((error: unknown) => logger.for("Playback").errorWithTrace(`"${path}" could not be looked at`, error));
  }

  onScanned(): void {
    const plays = [...this.early.values()];
    this.early.clear();
    this.handled.clear();
    for (const play of plays) this.hear(play);
  }

  stop(): Promise<void> {
    return this.inTurn(() => {});
  }

  private sinceOf(library: Library, version: string | null): string {
    return this.since.get(keyOf(library, version)) ?? new Date().toISOString();
  }

  private async fix(records: Records, library: Library, wanted: (string | null)[], play: Play): Promise<void> {
    const path = play.original ?? play.path;
    const folder = seriesFolderOf(path);
    // A viewer who has reached the fixed episodes is kept ahead of, by what was last held against the series.
    const [since = ""] = wanted.map((each) => this.sinceOf(library, each)).sort();
    const earlier = (): Play | undefined =>
      records.reader.troublesUnder(folder, play.player, since).find(({ film }) => isSameSeries(film, path));
    const cause = play.method === "direct" ? episodeOf(path) && earlier() : play;
    // More of a version that was transcoded itself would not help.
    const wasOfVersion = cause?.version && records.versions.get(cause.version, cause.original ?? "")?.state === "made";
    if (!cause || wasOfVersion) return;

    const played = records.plays.mediaOf(cause) ?? records.files.mediaOf(cause.original ?? cause.path);
    for (const next of episodesAfter(path, records.files.pathsAt(folder), EPISODES_AHEAD)) {
      const film = openFilm(records, next);
      const troubles = film && [records.troubleOf(asIfOf(film.media, cause, played))];
      if (troubles) await this.queue(film, troubles, wanted, NEXT_EPISODE_PRIORITY);
    }
    const film = cause === play && openFilm(records, path);
    if (film) await this.queue(film, openTroubles(records, film, [play]), wanted, PRIORITIES.playback);
  }

  private async queue(film: Film, troubles: Trouble[], wanted: (string | null)[], priority: number): Promise<void> {
    const { intake, versions, logger, stopping } = this.needs;
    const { path } = film.row;
    const remedies = film.remedies.filter(({ version, isMade }) => isMade || wanted.includes(version));
    const fix = fixesFor(film.media, troubles, remedies).find(({ problem }) => !problem);
    if (!fix || stopping.aborted) return;
    try {
      if (fix.version === null) await intake.fromPlayback(path, priority, fix.action);
      else versions.offer(fix.version, path, priority);
    } catch (error) {
      logger.for("Playback").warn(`"${path}" was not queued: ${explain(error).message}`);
    }
  }
}
