import type { PlaybackSource } from "../../../shared/api/playback.ts";
import type { Device } from "../../../shared/plan/devices/device.ts";
import { PLAYER_PREFIX } from "../../../shared/plan/devices/target.ts";
import { lessonJson } from "../../../shared/plan/playback/learning/lesson.ts";
import type { Play } from "../../../shared/plan/playback/play.ts";
import type { Trouble } from "../../../shared/plan/playback/report/trouble.ts";
import type { AgentConfig } from "../../base/config/agent-config.ts";
import { readLessons } from "../../base/config/lessons.ts";
import { loadDeviceLibrary } from "../../base/config/load.ts";
import type { Exclusion } from "../../base/files/exclusion.ts";
import type { Database } from "../../base/storage/database.ts";
import { JobStore } from "../../jobs/queue/job-store.ts";
import { VersionIndex } from "../../jobs/versions/version-index.ts";
import { FileIndex } from "../../library/file-index.ts";
import { exclusionOf } from "../../library/locate.ts";
import { PlayStore } from "../play-store.ts";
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

export async function openRecords(config: AgentConfig, db: Database): Promise<Records> {
  const devices: Record<string, Device> = (await loadDeviceLibrary(config.settings)).players ?? {};
  const proposed = new Map<string, string>();
  for (const lesson of await readLessons()) {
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
      device: devices[PLAYER_PREFIX + play.player],
      proposed: proposed.get(play.id),
    }),
  };
}
