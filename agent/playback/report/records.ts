import { memoize } from "es-toolkit";
import type { PlaybackSource } from "../../../shared/api/playback.ts";
import type { Device } from "../../../shared/plan/devices/device.ts";
import { PLAYER_PREFIX } from "../../../shared/plan/devices/target.ts";
import { type Lesson, lessonJson } from "../../../shared/plan/playback/learning/lesson.ts";
import type { Play } from "../../../shared/plan/playback/play.ts";
import type { Trouble } from "../../../shared/plan/playback/report/trouble.ts";
import type { AgentConfig, LiveConfig } from "../../base/config/agent-config.ts";
import { readLessons } from "../../base/config/lessons.ts";
import { loadDeviceLibrary } from "../../base/config/load.ts";
import type { Exclusion } from "../../base/files/exclusion.ts";
import type { Database } from "../../base/storage/database.ts";
import { JobStore } from "../../jobs/queue/job-store.ts";
import { VersionIndex } from "../../jobs/versions/version-index.ts";
import { FileIndex } from "../../library/file-index.ts";
import { exclusionOf } from "../../library/locate.ts";
import type { Learning } from "../learning.ts";
import { PlayStore } from "../play-store.ts";
import type { Players } from "../players.ts";
import { storedSources } from "../record-sources.ts";
import { PlayReader } from "./play-reader.ts";

/** All that the report reads. It needs no running agent. */
export type Records = {
  config: AgentConfig;
  plays: PlayStore;
  reader: PlayReader;
  files: FileIndex;
  jobs: JobStore;
  versions: VersionIndex;
  sources: PlaybackSource[];
  isExcluded: Exclusion;
  /** A play with what is known of its player. */
  troubleOf(play: Play): Trouble;
};

export type LiveParts = { config: LiveConfig; db: Database; players: Players; learning: Learning };

export async function storedRecords(config: AgentConfig, db: Database): Promise<Records> {
  const { players = {} } = await loadDeviceLibrary(config.settings);
  return openRecords(config, db, await readLessons(), (id) => players[PLAYER_PREFIX + id]);
}

/** The agent knows a new player before it is in the file. */
export function liveRecords({ config, db, players, learning }: LiveParts): Records {
  const deviceOf = (id: string): Device | undefined => {
    const player = players.find(id);
    return player && learning.deviceOf(player);
  };
  return openRecords(config.current, db, learning.all(), memoize(deviceOf));
}

function openRecords(
  config: AgentConfig,
  db: Database,
  lessons: readonly Lesson[],
  deviceOf: (player: string) => Device | undefined,
): Records {
  const proposed = new Map<string, string>();
  for (const lesson of lessons) {
    if (lesson.state !== "proposed" || lesson.effect !== "limit") continue;
    for (const { play } of lesson.cases) proposed.set(play, lessonJson({ ...lesson, caution: undefined }).message);
  }
  return {
    config,
    plays: new PlayStore(db),
    reader: new PlayReader(db),
    sources: storedSources(config, db),
    isExcluded: exclusionOf(config.libraries),
    files: new FileIndex(db),
    jobs: new JobStore(db),
    versions: new VersionIndex(db),
    troubleOf: (play) => ({
      play,
      device: deviceOf(play.player),
      proposed: proposed.get(play.id),
    }),
  };
}
