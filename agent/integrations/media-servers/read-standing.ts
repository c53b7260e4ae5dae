import pLimit from "p-limit";
import { isUntouched, type PlaylistPlace, type Standing } from "../../../shared/stack/media-servers/standing.ts";
import type { MediaServer } from "./media-server.ts";
import type { ServerApi } from "./port.ts";

const REQUESTS_AT_ONCE = 4;

/** All that the server has on each item of a file. It is empty if the server does not know the file. */
export async function readStandings({ api, locate }: MediaServer, file: string): Promise<Standing[]> {
  const standings: Standing[] = [];
  const located = await locate(file);
  for (const { isProbed: _, sourceIds: _ids, ...item } of await api.itemsAt(located)) {
    const [viewings, collections, places] = await Promise.all([
      api.viewingsOf(item),
      api.collectionsOf(item),
      placesOf(api, item.id),
    ]);
    standings.push({ ...item, viewings: viewings.filter(({ viewing }) => !isUntouched(viewing)), collections, places });
  }
  // A scan that dropped the item meanwhile has left only a part of it to read.
  return standings.length > 0 && (await api.itemsAt(located)).length > 0 ? standings : [];
}

async function placesOf(api: ServerApi, id: string): Promise<PlaylistPlace[]> {
  const places = await pLimit(REQUESTS_AT_ONCE).map(await api.playlists(), async (playlist) => {
    const entries = (await api.entriesOf(playlist)) ?? [];
    const at = entries.flatMap(({ itemId }, index) => (itemId === id ? index : []));
    return at.length > 0 ? [{ playlist, titles: entries.map(({ title }) => title), at }] : [];
  });
  return places.flat();
}
