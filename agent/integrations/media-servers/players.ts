import { uniqBy } from "es-toolkit";
import type { MediaServerKind } from "../../../shared/plan/settings/services.ts";
import type { KnownPlayer } from "../../../shared/stack/media-servers/sighting.ts";
import { shortHash } from "../../base/files/owner.ts";

/** A client chooses its own id, so only a hash of it is safe in a URL or a list. */
export const playerId = (kind: MediaServerKind, deviceId: string): string => shortHash(`${kind} ${deviceId}`);

export const isoTime = (ms: number | undefined): string | null => (ms === undefined ? null : new Date(ms).toJSON());

/** The latest comes first. Of two entries for one player the earlier in the list counts, with any profile of either. */
export function eachPlayerOnce(players: KnownPlayer[]): KnownPlayer[] {
  const profiles = new Map(players.flatMap(({ player, profile }) => (profile ? [[player, profile] as const] : [])));
  return uniqBy(players, ({ player }) => player)
    .map((each) => ({ ...each, profile: each.profile ?? profiles.get(each.player) }))
    .sort((a, b) => (b.lastSeen ?? "").localeCompare(a.lastSeen ?? ""));
}
