import type { PlaybackSource } from "../../shared/api/playback.ts";
import type { AgentConfig } from "../base/config/agent-config.ts";
import type { Database } from "../base/storage/database.ts";
import { tautulliIn } from "../integrations/media-servers/plex/tautulli.ts";

export type SourceState = Omit<PlaybackSource, "name">;

const UNREAD: SourceState = { readAt: null, error: null };

export const TAUTULLI = "Tautulli";
export const logsOf = (server: string): string => `${server} (logs)`;

const keyOf = (name: string): string => `playback-source:${name}`;

export const storeSourceState = (db: Database, name: string, state: SourceState): void =>
  db.setMeta(keyOf(name), JSON.stringify(state));

/** How the last reading of each source went, as far as the agent has stored it. */
export function storedSources({ settings, mediaServers }: AgentConfig, db: Database): PlaybackSource[] {
  if (!settings.recordPlayback) return [];
  const names = [
    ...mediaServers.flatMap(({ name, kind }) => (kind === "jellyfin" ? [name, logsOf(name)] : name)),
    ...(tautulliIn(settings) ? [TAUTULLI] : []),
  ];
  return names.map((name) => ({ name, ...UNREAD, ...JSON.parse(db.meta(keyOf(name)) ?? "{}") }));
}
