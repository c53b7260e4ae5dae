import { once } from "es-toolkit";
import { labelOf, type MediaServerInstance } from "../../../../shared/plan/settings/services.ts";
import { callService, fetchJson, type RequestLimits, type Service } from "../../services/request.ts";
import { type Query, withQuery } from "../port.ts";

export type UserData = {
  Played?: boolean;
  PlayCount?: number;
  PlaybackPositionTicks?: number;
  LastPlayedDate?: string;
  IsFavorite?: boolean;
  Rating?: number;
};

export type ItemReply = {
  Id: string;
  Name?: string;
  Path?: string;
  Etag?: string;
  DateCreated?: string;
  RunTimeTicks?: number;
  Tags?: string[];
  /** Emby's form of the tags. */
  TagItems?: { Name: string }[];
  MediaSources?: { Id?: string; Path?: string; Size?: number; Type?: string }[];
  UserData?: UserData;
  PlaylistItemId?: string;
  SeriesName?: string;
  ParentIndexNumber?: number;
  IndexNumber?: number;
  ProductionYear?: number;
};

type User = { Id: string; Name: string; Policy?: { IsAdministrator?: boolean; EnableAllFolders?: boolean } };

export type Client = {
  isEmby: boolean;
  get<Reply>(path: string, query?: Query): Promise<Reply>;
  /** The start of a text. */
  head(path: string, query: Query, mostBytes: number): Promise<string>;
  send(method: "POST" | "DELETE", path: string, query?: Query, body?: unknown): Promise<void>;
  items(query: Query): Promise<ItemReply[]>;
  /** The same for `ids` of videos, also where one is not the first of its title's versions. */
  videos(query: Query): Promise<ItemReply[]>;
  /** Those who see the most come first. An API key is no user, and much can be asked only in a user's name. */
  users(): Promise<User[]>;
};

export const jellyfinService = (name: string, url: string, token: string): Service => ({
  name,
  url,
  headers: { authorization: `MediaBrowser Token="${encodeURIComponent(token)}"` },
});

/** Jellyfin and Emby share most routes. Jellyfin 12 no longer takes Emby's header. */
export function jellyfinClient(instance: MediaServerInstance, limits: RequestLimits): Client {
  const { kind, url, token } = instance;
  const name = labelOf(instance);
  const isEmby = kind === "emby";
  const service: Service = isEmby
    ? { name, url: url.replace(/(\/emby)?$/i, "/emby"), headers: { "x-emby-token": token } }
    : jellyfinService(name, url, token);
  const get: Client["get"] = (path, query) => fetchJson(service, { path: withQuery(path, query) }, limits);
  const items: Client["items"] = async (query) =>
    (await get<{ Items?: ItemReply[] }>("/Items", { enableImages: false, ...query })).Items ?? [];
  const reach = ({ Policy }: User): number => (Policy?.EnableAllFolders ? 2 : 0) + (Policy?.IsAdministrator ? 1 : 0);
  return {
    isEmby,
    get,
    head: (path, query, mostBytes) => callService(service, { path: withQuery(path, query), mostBytes }, limits),
    async send(method, path, query, body) {
      await callService(service, { method, path: withQuery(path, query), body: JSON.stringify(body) }, limits);
    },
    items,
    // Jellyfin 12 leaves the other versions out even if it is given their ids, unless a filter is about the file itself.
    async videos(query) {
      const listed = await items(query);
      return listed.length > 0 || isEmby ? listed : items({ ...query, videoTypes: "VideoFile" });
    },
    users: once(async () => {
      const users = isEmby ? (await get<{ Items: User[] }>("/Users/Query")).Items : await get<User[]>("/Users");
      return users.sort((a, b) => reach(b) - reach(a));
    }),
  };
}
