import { remembered } from "../../base/text/remember.ts";
import { dateFact, type Item, type ItemFacts, together } from "./model.ts";

export type SeerrRequest = {
  type?: string;
  status?: number;
  createdAt?: string;
  media?: { mediaType?: string; tmdbId?: number; tvdbId?: number | null };
  requestedBy?: Partial<Record<"username" | "jellyfinUsername" | "plexUsername" | "email", string | null>>;
};

const STATUSES: Record<number, string> = { 1: "pending", 2: "approved", 3: "declined" };

/** A request for a series stands for all of its seasons. */
export function requestFacts(requests: readonly SeerrRequest[]): (item: Item) => ItemFacts {
  const byTitle = new Map<string, ItemFacts[]>();
  for (const { type, status = 0, createdAt, media, requestedBy: user } of requests) {
    const key = (type ?? media?.mediaType) === "tv" ? `sonarr ${media?.tvdbId}` : `radarr ${media?.tmdbId}`;
    remembered(byTitle, key, () => []).push({
      // Someone who signs in through the media server has no username until they choose one.
      "jellyseerr.requested_by": user?.username || user?.jellyfinUsername || user?.plexUsername || user?.email || null,
      "jellyseerr.requested_at": dateFact(createdAt),
      "jellyseerr.request_status": STATUSES[status] ?? "unknown",
    });
  }
  return ({ target, catalogueId }) => {
    const own = catalogueId && byTitle.get(`${target} ${catalogueId}`);
    return own ? { ...together(own), "jellyseerr.requested": true } : { "jellyseerr.requested": false };
  };
}
