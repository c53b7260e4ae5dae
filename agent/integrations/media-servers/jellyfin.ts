import { labelOf, type MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { callService, fetchJson, type RequestLimits, type Service } from "../services/request.ts";
import type { MediaServer } from "./media-server.ts";

export const jellyfinService = (name: string, url: string, token: string): Service => ({
  name,
  url,
  headers: { authorization: `MediaBrowser Token="${encodeURIComponent(token)}"` },
});

/** Jellyfin and Emby share their routes. Jellyfin 12 no longer takes Emby's header. */
export function jellyfinServer(instance: MediaServerInstance, limits: RequestLimits): MediaServer {
  const { kind, url, token } = instance;
  const name = labelOf(instance);
  const service: Service =
    kind === "emby"
      ? { name, url: url.replace(/(\/emby)?$/i, "/emby"), headers: { "x-emby-token": token } }
      : jellyfinService(name, url, token);
  const list = async <Item>(path: string): Promise<Item[]> =>
    [await fetchJson<Item[]>(service, { path }, limits)].flat();

  return {
    async refresh(folder) {
      const body = JSON.stringify({ Updates: [{ Path: folder, UpdateType: "Modified" }] });
      await callService(service, { method: "POST", path: "/Library/Media/Updated", body }, limits);
    },
    async playing() {
      const sessions = await list<{ NowPlayingItem?: { Path?: string } }>("/Sessions");
      return sessions.flatMap(({ NowPlayingItem }) => NowPlayingItem?.Path ?? []);
    },
    async folders() {
      return (await list<{ Locations?: string[] }>("/Library/VirtualFolders")).flatMap(
        ({ Locations }) => Locations ?? [],
      );
    },
  };
}
