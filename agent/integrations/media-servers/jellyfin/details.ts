import { omit } from "es-toolkit";
import type { Viewing } from "../../../../shared/stack/media-servers/standing.ts";
import { orMissing } from "../../services/request.ts";
import type { Details } from "../port.ts";
import type { Client, UserData } from "./client.ts";

const TICKS_PER_MS = 10_000;

/** An update reads none of these. */
const READ_ONLY = ["Trickplay", "MediaSources", "MediaStreams", "Chapters", "UserData"];

export function jellyfinDetails({ isEmby, get, send, videos, users }: Client): Details {
  /** Only some user can ask for every field, and only of an item that they may see. */
  async function wholeItem(id: string): Promise<Record<string, unknown> | undefined> {
    for (const { Id: userId } of await users()) {
      const item = await orMissing<Record<string, unknown>>(
        isEmby ? get(`/Users/${userId}/Items/${id}`) : get(`/Items/${id}`, { userId }),
      );
      if (item?.Id === id) return item;
    }
    return undefined;
  }

  return {
    // An update clears nearly every field that it is not sent, so the whole item goes back. Jellyfin leaves the people
    // alone if they are missing, and forgets their order if they are not.
    async setDetails({ id }, { addedAt, labels }) {
      const item = await wholeItem(id);
      if (!item) return;
      const fields = omit(item, isEmby ? READ_ONLY : [...READ_ONLY, "People"]);
      const tags = { Tags: labels, ...(isEmby && { TagItems: labels.map((Name) => ({ Name })) }) };
      await send("POST", `/Items/${id}`, {}, { ...fields, ...tags, DateCreated: addedAt });
    },
    async viewingsOf({ id }, only) {
      const fields = isEmby ? "UserDataPlayCount,UserDataLastPlayedDate" : undefined;
      const viewings = [];
      for (const { Id, Name } of await users()) {
        if (only && only.id !== Id) continue;
        const [item] = await videos({ ids: id, userId: Id, fields });
        if (item) viewings.push({ user: { id: Id, name: Name }, viewing: viewingOf(item.UserData ?? {}) });
      }
      return viewings;
    },
    async setViewing({ id }, { user, viewing }, now) {
      const body = userDataOf(viewing);
      if (!isEmby) return send("POST", `/UserItems/${id}/UserData`, { userId: user.id }, body);
      await send("POST", `/Users/${user.id}/Items/${id}/UserData`, {}, body);
      if (viewing.isFavourite && !now.isFavourite) await send("POST", `/Users/${user.id}/FavoriteItems/${id}`);
    },
  };
}

const viewingOf = (data: UserData): Viewing => ({
  isPlayed: data.Played ?? false,
  playCount: data.PlayCount ?? 0,
  positionMs: (data.PlaybackPositionTicks ?? 0) / TICKS_PER_MS,
  lastPlayedAt: data.LastPlayedDate,
  isFavourite: data.IsFavorite ?? false,
  rating: data.Rating,
});

const userDataOf = (viewing: Viewing): UserData => ({
  Played: viewing.isPlayed,
  PlayCount: viewing.playCount,
  PlaybackPositionTicks: Math.round(viewing.positionMs * TICKS_PER_MS),
  LastPlayedDate: viewing.lastPlayedAt,
  IsFavorite: viewing.isFavourite,
  Rating: viewing.rating,
});
