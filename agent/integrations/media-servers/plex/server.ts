import type { MediaServerInstance } from "../../../../shared/plan/settings/services.ts";
import { isSameTime, type Named } from "../../../../shared/stack/media-servers/standing.ts";
import { orMissing, type RequestLimits } from "../../services/request.ts";
import { type Details, type Lists, type Query, type ServerApi, titleMark } from "../port.ts";
import { type Client, type Metadata, plexClient, searchType, timeOf } from "./client.ts";
import { plexFiles } from "./files.ts";
import { plexSessions } from "./sessions.ts";

const LIBRARY = "com.plexapp.plugins.library";

/** A token shows one account's state. Those of the others can be had only from plex.tv. */
const OWNER: Named = { id: "owner", name: "the token's account" };

export function plexServer(instance: MediaServerInstance, limits: RequestLimits): ServerApi {
  const client = plexClient(instance, limits);
  return { ...plexSessions(client), ...plexFiles(client), ...plexDetails(client), ...plexLists(client) };
}

const edit = ({ send }: Client, { ratingKey: id, librarySectionID, type }: Metadata, fields: Query): Promise<void> =>
  send("PUT", `/library/sections/${librarySectionID}/all`, { type: searchType(type), id, ...fields });

/** An edit names all the tags of a kind that the item is to have. */
const tagFields = (kind: string, tags: string[]): Query =>
  Object.fromEntries(tags.map((tag, at) => [`${kind}[${at}].tag.tag`, tag]));

function plexDetails(client: Client): Details {
  const { send, metadataOf } = client;
  return {
    async setDetails({ id }, { addedAt, labels }) {
      const item = await metadataOf(id);
      const isDateRight = !addedAt || isSameTime(addedAt, timeOf(item.addedAt));
      const date = isDateRight ? {} : { "addedAt.value": Date.parse(addedAt) / 1000, "addedAt.locked": 1 };
      await edit(client, item, { ...date, ...tagFields("label", labels) });
    },
    async viewingsOf({ id }) {
      const { viewCount = 0, viewOffset = 0, lastViewedAt, userRating } = await metadataOf(id);
      const watched = { isPlayed: viewCount > 0, playCount: viewCount, positionMs: viewOffset };
      const viewing = { ...watched, lastPlayedAt: timeOf(lastViewedAt), isFavourite: false, rating: userRating };
      return [{ user: OWNER, viewing }];
    },
    async setViewing({ id }, { viewing }, now) {
      const item = { identifier: LIBRARY, key: id };
      const marksPlayed = viewing.isPlayed && !now.isPlayed;
      if (marksPlayed) await send("PUT", "/:/scrobble", item);
      // Marking it as played clears the position.
      if (viewing.positionMs > 0 && (marksPlayed || viewing.positionMs !== now.positionMs))
        await send("GET", "/:/progress", { ...item, time: viewing.positionMs, state: "stopped" });
      if (viewing.rating !== now.rating) await send("PUT", "/:/rate", { ...item, rating: viewing.rating });
    },
  };
}

function plexLists(client: Client): Lists {
  const { get, send, metadataOf } = client;
  const namesOf = ({ Collection = [] }: Metadata): string[] => Collection.map(({ tag }) => tag);
  return {
    hasPurgedSince: async () => false,
    collectionsOf: async ({ id }, only) =>
      namesOf(await metadataOf(id))
        .filter((name) => !only || name === only.id)
        .map((name) => ({ id: name, name })),
    async addToCollection({ id }, { name }) {
      const item = await metadataOf(id);
      await edit(client, item, tagFields("collection", [...namesOf(item), name]));
    },
    async playlists() {
      const { Metadata = [] } = await get("/playlists", { playlistType: "video" });
      return Metadata.filter(({ smart }) => !smart).map(({ ratingKey: id, title: name = "" }) => ({
        id,
        name,
        users: [OWNER.id],
      }));
    },
    async entriesOf({ id }) {
      const playlist = await orMissing(get(`/playlists/${id}/items`));
      const entries = (playlist?.Metadata ?? []).map((item) => ({
        id: String(item.playlistItemID),
        itemId: item.ratingKey,
        title: titleMark(item.grandparentTitle, item.parentIndex, item.index, item.title, item.year),
      }));
      return playlist && entries;
    },
    async addToPlaylist({ id }, itemIds) {
      const { machineIdentifier } = await get("/identity");
      const uri = `server://${machineIdentifier}/${LIBRARY}/library/metadata/${itemIds.join()}`;
      await send("PUT", `/playlists/${id}/items`, { uri });
    },
    moveInPlaylist: ({ id }, { entry, others, index }) =>
      send("PUT", `/playlists/${id}/items/${entry.id}/move`, { after: others[index - 1]?.id }),
  };
}
