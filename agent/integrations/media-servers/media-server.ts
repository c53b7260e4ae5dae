import { toOurPath, toTheirPath } from "../../../shared/base/paths/path-map.ts";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { BACKGROUND, type RequestLimits } from "../services/request.ts";
import { jellyfinServer } from "./jellyfin.ts";
import { plexServer } from "./plex.ts";

export type MediaServer = {
  /** Has the server read one folder again. */
  refresh(folder: string): Promise<void>;
  /** The files that are being played. */
  playing(): Promise<string[]>;
  /** The folders of its libraries. */
  folders(): Promise<string[]>;
};

/** Every path that goes in or comes out is playfit's own. */
export function mediaServer(instance: MediaServerInstance, limits: RequestLimits = BACKGROUND): MediaServer {
  const server = (instance.kind === "plex" ? plexServer : jellyfinServer)(instance, limits);
  const ours = (paths: string[]): string[] => paths.map((path) => toOurPath(instance.pathMap, path));
  return {
    refresh: (folder) => server.refresh(toTheirPath(instance.pathMap, folder)),
    playing: () => server.playing().then(ours),
    folders: () => server.folders().then(ours),
  };
}
