import { isSamePath } from "../../../shared/base/paths/path-map.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import type { ImportFacts } from "../../../shared/stack/arr/records.ts";
import type { ServiceInstances } from "../../base/config/instances.ts";
import { askServer } from "../media-servers/media-server.ts";
import { holdVersionNews, type VersionChange } from "../versions/version-news.ts";
import { type FilmChange, holdNotifications, releaseNotifications } from "./notifications.ts";
import type { Outbox } from "./outbox.ts";

export type NotifierOptions = {
  outbox: Outbox;
  services: ServiceInstances;
  jobId: string;
  /** Of the import that the job came from. */
  facts(): ImportFacts | undefined;
  onWarning(warning: Warning): void;
};

/** One job's dealings with the Arrs and the media servers. */
export type Notifier = {
  isPlaying(paths: readonly string[]): Promise<boolean>;
  /** Stores what each must hear of these changes, to be sent after `release`. */
  hold(changes: readonly FilmChange[]): Promise<void>;
  /** The same for a version, of which only the media servers hear. */
  holdVersion(change: VersionChange): Promise<void>;
  release(): void;
};

/** A server that does not answer is playing nothing. */
export async function playingOn({ mediaServers }: ServiceInstances): Promise<string[]> {
  const answers = mediaServers.map((instance) => askServer(instance, (server) => server.playing()));
  return (await Promise.all(answers)).flatMap((files) => files ?? []);
}

export function notifierFor({ outbox, services, jobId, facts, onWarning }: NotifierOptions): Notifier {
  return {
    async isPlaying(paths) {
      const playing = await playingOn(services);
      return playing.some((file) => paths.some((path) => isSamePath(path, file)));
    },
    async hold(changes) {
      for (const change of changes) {
        const warnings = await holdNotifications(outbox, services, jobId, { ...change, facts: facts() });
        for (const warning of warnings) onWarning(warning);
      }
      await outbox.flush();
    },
    holdVersion: (change) => holdVersionNews(outbox, services, jobId, change),
    release: () => releaseNotifications(outbox, jobId),
  };
}
