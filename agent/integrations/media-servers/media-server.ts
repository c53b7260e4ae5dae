import { basename, dirname, join } from "node:path";
import { once } from "es-toolkit";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { joinLike, namesUnder, toOurPath, toTheirPath } from "../../../shared/base/paths/path-map.ts";
import { labelOf, type MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import type { KnownPlayer } from "../../../shared/stack/media-servers/sighting.ts";
import { bothSpellings } from "../../base/files/paths.ts";
import { BACKGROUND, INTERACTIVE, type RequestLimits } from "../services/request.ts";
import { jellyfinServer } from "./jellyfin/server.ts";
import { plexServer } from "./plex/server.ts";
import type { Located, ServerApi } from "./port.ts";

/** It keeps the answers that rarely change, so make one for each piece of work. Its paths are playfit's own. */
export type MediaServer = {
  label: string;
  url: string;
  api: ServerApi;
  /** Gives a file's path as the server spells it. Throws if no library of the server holds it. */
  locate(file: string): Promise<Located>;
  /** Has the server read one folder again, or where it can, only the file `name` in it. */
  refresh(folder: string, name?: string): Promise<void>;
  /** The files that are being played. */
  playing(): Promise<string[]>;
  /** The players that it has seen, the latest first. */
  players(): Promise<KnownPlayer[]>;
  /** The folders of its libraries. */
  folders(): Promise<string[]>;
};

export function mediaServer(instance: MediaServerInstance, limits: RequestLimits = BACKGROUND): MediaServer {
  const api = (instance.kind === "plex" ? plexServer : jellyfinServer)(instance, limits);
  const label = labelOf(instance);
  const roots = once(api.folders);
  const ours = (paths: string[]): string[] => paths.map((path) => toOurPath(instance.pathMap, path));

  /** The server may know a folder by a link or by its real path. */
  async function locateIn(folder: string, name = ""): Promise<Located> {
    const deepestFirst = [...(await roots())].sort((a, b) => b.length - a.length);
    for (const spelling of await bothSpellings(folder)) {
      const theirs = toTheirPath(instance.pathMap, join(spelling, name));
      for (const root of deepestFirst) {
        const names = namesUnder(root, theirs);
        if (names) return { root, path: joinLike(root, ...names) };
      }
    }
    const message = `No library of ${label} holds "${folder}"; add a path mapping if it knows the folder by another path.`;
    throw new PlayfitError("path-not-found", message);
  }

  async function refresh(folder: string, name = ""): Promise<void> {
    if (instance.kind === "plex") return api.refresh((await locateIn(folder)).path);
    // The others need not be told the library, and a limited key may not list them.
    const { path } = await locateIn(folder, name).catch((error: unknown) => {
      if (hasCode(error, "service-unreachable")) throw error;
      return { path: toTheirPath(instance.pathMap, join(folder, name)) };
    });
    await api.refresh(path);
  }

  return {
    label,
    url: instance.url,
    api,
    locate: (file) => locateIn(dirname(file), basename(file)),
    refresh,
    playing: () => api.playing().then(ours),
    players: api.players,
    folders: () => roots().then(ours),
  };
}

const LEFT_ALONE_MS = 15_000;
const silentUntil = new WeakMap<MediaServerInstance, number>();

/** A question that a job waits on. Gives nothing if there is no answer. A server that kept one waiting is left alone for a while. */
export async function askServer<Answer>(
  instance: MediaServerInstance,
  ask: (server: MediaServer) => Promise<Answer>,
): Promise<Answer | undefined> {
  const asked = Date.now();
  if ((silentUntil.get(instance) ?? 0) > asked) return undefined;
  return ask(mediaServer(instance, INTERACTIVE)).catch((error: unknown) => {
    const keptWaiting = hasCode(error, "service-unreachable") && Date.now() - asked > 1000;
    if (keptWaiting) silentUntil.set(instance, Date.now() + LEFT_ALONE_MS);
    return undefined;
  });
}
