import { createHash } from "node:crypto";
import type { KnownPlayer, Sighting } from "../../../shared/stack/media-servers/sighting.ts";
import type { Item, Named, Playlist, UserViewing, Viewing } from "../../../shared/stack/media-servers/standing.ts";

// What playfit asks of Jellyfin, Emby and Plex. Every path here is spelled as the server spells it.

/** A path, and the folder of the library that holds it. */
export type Located = { path: string; root: string };

/** An item that a scan has only listed is not yet probed, and will be written to again. */
export type FoundItem = Item & {
  isProbed: boolean;
  /** The ids of all the files that the server shows as one title with it, merged or grouped by their names. */
  sourceIds?: string[];
};

/** The least that the server can be asked to scan for it to find a file. */
export type Scan = {
  folder: string;
  /** With `isAwaited` at once; without, the server may join it to a scan of its own. */
  start(isAwaited: boolean): Promise<void>;
};

export type Sessions = {
  /** The files that are being played. */
  playing(): Promise<string[]>;
  /** The films and episodes among those, and how each reaches its player. */
  sightings(): Promise<Sighting[]>;
  /** Those that it has seen, the latest first. */
  players(): Promise<KnownPlayer[]>;
};

export type Files = {
  /** The folders of its libraries. */
  folders(): Promise<string[]>;
  /** Has the server look at a path again. Plex takes only a folder. */
  refresh(path: string): Promise<void>;
  /** Plex has an item for each episode in a file. */
  itemsAt(file: Located): Promise<FoundItem[]>;
  scanFor(file: Located): Promise<Scan>;
  /** Has the server read a file that it knows again, whatever its date. */
  reread(item: Item, file: Located): Promise<void>;
  /** Makes one title of those of these items that are still there. Plex does that by itself. */
  merge?(ids: readonly string[]): Promise<void>;
};

export type Details = {
  setDetails(item: Item, details: Pick<Item, "addedAt" | "labels">): Promise<void>;
  /** Of every user, or `only` of one. */
  viewingsOf(item: Item, only?: Named): Promise<UserViewing[]>;
  setViewing(item: Item, wanted: UserViewing, now: Viewing): Promise<void>;
};

export type PlaylistEntry = { id: string; itemId: string; title: string };

/** Notes the items that are about to be taken out of a playlist, so that no crash can lose them. */
export type NoteTakenOut = (itemIds: string[]) => Promise<void>;

export type Lists = {
  /** Whether it may since have dropped links to missing files, while it still lists their items. The time is in ms. */
  hasPurgedSince(time: number): Promise<boolean>;
  /** Those that hold the item, among all or `only` one. */
  collectionsOf(item: Item, only?: Named): Promise<Named[]>;
  addToCollection(item: Item, collection: Named): Promise<void>;
  playlists(): Promise<Playlist[]>;
  /** Nothing if the playlist is gone. */
  entriesOf(playlist: Playlist): Promise<PlaylistEntry[] | undefined>;
  /** At the end, unless the server can take an `index`. */
  addToPlaylist(playlist: Playlist, itemIds: string[], index?: number): Promise<void>;
  /** Puts `entry` at `index` among the `others`. */
  moveInPlaylist(
    playlist: Playlist,
    move: { entry: PlaylistEntry; others: PlaylistEntry[]; index: number },
    note: NoteTakenOut,
  ): Promise<void>;
};

export type ServerApi = Sessions & Files & Details & Lists;

/** It is short, since one is stored for each entry of a playlist. */
export const titleMark = (...parts: unknown[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 6);

export type Query = Record<string, string | number | boolean | undefined>;

export function withQuery(path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : `${encodeURIComponent(name)}=${encodeURIComponent(value)}`,
  );
  return pairs.length > 0 ? `${path}?${pairs.join("&")}` : path;
}
