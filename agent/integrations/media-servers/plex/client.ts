import { labelOf, type MediaServerInstance } from "../../../../shared/plan/settings/services.ts";
import { callService, fetchJson, type RequestLimits } from "../../services/request.ts";
import { type Query, withQuery } from "../port.ts";

export type Section = { key: string; type?: string; title?: string; Location?: { path: string }[] };

export type Metadata = {
  ratingKey: string;
  type?: string;
  librarySectionID?: number;
  title?: string;
  grandparentTitle?: string;
  parentIndex?: number;
  index?: number;
  year?: number;
  addedAt?: number;
  viewCount?: number;
  viewOffset?: number;
  lastViewedAt?: number;
  /** Of an entry in the history. */
  viewedAt?: number;
  userRating?: number;
  smart?: boolean;
  playlistItemID?: number;
  Media?: { Part?: { file?: string; size?: number }[] }[];
  Collection?: { tag: string }[];
  Label?: { tag: string }[];
};

type Container = {
  size?: number;
  totalSize?: number;
  Account?: { id: number; name?: string }[];
  machineIdentifier?: string;
  Directory?: Section[];
  Metadata?: Metadata[];
  Device?: unknown;
};

export type Client = {
  get(path: string, query?: Query): Promise<Container>;
  send(method: "GET" | "PUT", path: string, query?: Query): Promise<void>;
  /** A list leaves out some of an item's tags, and this does not. */
  metadataOf(id: string): Promise<Metadata>;
};

/** Plex's numbers for the types of section and of item. */
export const searchType = (type?: string): number => (type === "show" || type === "episode" ? 4 : 1);

/** Plex counts in seconds. */
export const timeOf = (seconds?: number): string | undefined =>
  seconds === undefined ? undefined : new Date(seconds * 1000).toISOString();

export function plexClient(instance: MediaServerInstance, limits: RequestLimits): Client {
  const service = { name: labelOf(instance), url: instance.url, headers: { "x-plex-token": instance.token } };
  const get: Client["get"] = async (path, query) =>
    (await fetchJson<{ MediaContainer?: Container }>(service, { path: withQuery(path, query) }, limits))
      .MediaContainer ?? {};
  return {
    get,
    async send(method, path, query) {
      await callService(service, { method, path: withQuery(path, query) }, limits);
    },
    metadataOf: async (id) =>
      (await get(`/library/metadata/${encodeURIComponent(id)}`)).Metadata?.[0] ?? { ratingKey: id },
  };
}
