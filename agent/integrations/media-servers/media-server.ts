import { hasCode } from "../../../shared/base/errors.ts";
import { toOurPath, toTheirPath } from "../../../shared/base/paths/path-map.ts";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { bothSpellings } from "../../base/files/paths.ts";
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

/** The server may know the folder by a link or by its real path. */
export async function refreshFolder(server: MediaServer, folder: string): Promise<void> {
  const [, real] = await bothSpellings(folder);
  await server.refresh(folder).catch((error: unknown) => {
    if (!real || !hasCode(error, "path-not-found")) throw error;
    return server.refresh(real);
  });
}
