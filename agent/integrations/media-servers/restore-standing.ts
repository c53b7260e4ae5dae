import { difference, isEqual, union } from "es-toolkit";
import {
  type Item,
  indexAmong,
  isSameTime,
  looksAlike,
  mergedViewing,
  type Named,
  type Playlist,
  type PlaylistPlace,
  type Standing,
  type UserViewing,
} from "../../../shared/stack/media-servers/standing.ts";
import { hasStatus, isPassing, ServiceError } from "../services/request.ts";
import type { NoteTakenOut, PlaylistEntry, ServerApi } from "./port.ts";

/** How far a restore has come. It is stored as JSON between tries. */
export type Progress = {
  /** Whether each part that is over was kept. None is done twice, since a viewer may have changed it since. */
  parts?: Record<string, { what: string; isKept: boolean }>;
  /** The part whose writes may have begun. */
  begun?: string;
  takenOut?: { playlist: Playlist; itemIds: string[] };
};

export type Restore = { api: ServerApi; progress: Progress; save(): Promise<void> };

/** `put` writes what is missing and reads it back. Told that it `wasBegun`, it finishes what it finds half done. */
type Part = { key: string; what: string; put(wasBegun: boolean): Promise<boolean> };

type Look = { entry?: PlaylistEntry; others: PlaylistEntry[]; index: number; isPlaced: boolean };

/** Gives an item its old standing. `progress` then tells what could not be kept. */
export async function restoreStanding(
  restore: Restore,
  standing: Standing,
  item: Item,
  reread: () => Promise<Item | undefined>,
): Promise<void> {
  const { progress, save } = restore;
  const group = [item.id, ...(standing.mergedWith ?? [])];
  const parts = [
    // These go first, since a tag may be what lets a user see the film.
    ...detailParts(restore, standing, item, reread),
    ...standing.viewings.map((each) => viewingPart(restore, each, item)),
    // Jellyfin 12 has moved the old item's entries in lists to one of its versions, and a merge brings them back.
    ...mergeParts(restore, standing, item),
    ...standing.collections.map((each) => collectionPart(restore, each, item, group)),
    ...standing.places.map((each) => playlistPart(restore, each, item, group)),
  ];
  for (const { what, put, ...part } of parts) {
    const key = `${item.id} ${part.key}`;
    if (progress.parts?.[key]) continue;
    const wasBegun = progress.begun === key;
    progress.begun = key;
    await save();
    const isKept = await put(wasBegun).catch((error: unknown) => {
      // One refusal must not cost the other parts.
      if (error instanceof ServiceError && !isPassing(error) && !hasStatus(error, 401)) return false;
      throw error;
    });
    await putBackTakenOut(restore);
    progress.parts = { ...progress.parts, [key]: { what, isKept } };
  }
}

/** Checks that a move in a playlist has left nothing out, and finishes one that was cut short. */
export async function putBackTakenOut({ api, progress, save }: Restore): Promise<void> {
  if (!progress.takenOut) return;
  const { playlist, itemIds } = progress.takenOut;
  const entries = await api.entriesOf(playlist);
  const missing = entries
    ? difference(
        itemIds,
        entries.map(({ itemId }) => itemId),
      )
    : [];
  if (missing.length > 0) await api.addToPlaylist(playlist, missing);
  progress.takenOut = undefined;
  await save();
}

function detailParts(
  { api }: Restore,
  { addedAt, labels }: Standing,
  item: Item,
  reread: () => Promise<Item | undefined>,
): Part[] {
  const hasDate = (now?: Item): boolean => !addedAt || isSameTime(addedAt, now?.addedAt);
  const hasLabels = (now?: Item): boolean => labels.every((label) => now?.labels.includes(label));
  const wanted = { addedAt: addedAt ?? item.addedAt, labels: union(item.labels, labels) };
  const partFor = (what: string, has: (now?: Item) => boolean): Part => ({
    key: what,
    what,
    async put() {
      if (has(await reread())) return true;
      await api.setDetails(item, wanted);
      return has(await reread());
    },
  });
  return [partFor("its date added", hasDate), partFor("its tags", hasLabels)];
}

function viewingPart({ api }: Restore, { user, viewing: before }: UserViewing, item: Item): Part {
  const read = async (): Promise<UserViewing | undefined> => (await api.viewingsOf(item, user))[0];
  return {
    key: `user ${user.id}`,
    what: `the watched state of ${user.name}`,
    async put(wasBegun) {
      const now = (await read())?.viewing;
      if (!now) return false;
      // A write whose reply was lost must not add the play count twice.
      if (wasBegun && looksAlike(before, now)) return true;
      const viewing = mergedViewing(before, now);
      if (isEqual(viewing, now)) return true;
      await api.setViewing(item, { user, viewing }, now);
      const after = await read();
      return after !== undefined && looksAlike(viewing, after.viewing);
    },
  };
}

function mergeParts({ api: { merge } }: Restore, { mergedWith }: Standing, { id }: Item): Part[] {
  if (!merge || !mergedWith) return [];
  return [{ key: "versions", what: "its versions", put: () => merge(union([id], mergedWith)).then(() => true) }];
}

/** An entry for any item of the `group` stands for the title. */
function collectionPart({ api }: Restore, collection: Named, item: Item, group: string[]): Part {
  return {
    key: `collection ${collection.id}`,
    what: `the collection "${collection.name}"`,
    async put() {
      const isIn = async (id: string): Promise<boolean> =>
        (await api.collectionsOf({ ...item, id }, collection)).length > 0;
      for (const id of group) if (await isIn(id)) return true;
      await api.addToCollection(item, collection);
      return isIn(item.id);
    },
  };
}

function playlistPart(restore: Restore, { playlist, titles, at }: PlaylistPlace, item: Item, group: string[]): Part {
  const { api, progress, save } = restore;
  const note: NoteTakenOut = (itemIds) => {
    progress.takenOut = { playlist, itemIds };
    return save();
  };
  const ownIn = (entries: PlaylistEntry[]): PlaylistEntry[] => entries.filter(({ itemId }) => itemId === item.id);

  /** Where the `nth` of its entries is and belongs, if there is one. */
  async function look(nth: number): Promise<Look> {
    const entries = (await api.entriesOf(playlist)) ?? [];
    const entry = ownIn(entries)[nth];
    const others = entries.filter((each) => each !== entry);
    const present = others.map(({ title }) => title);
    const index = indexAmong(present, titles, at[nth] ?? 0);
    return { entry, others, index, isPlaced: entry !== undefined && entries[index] === entry };
  }

  async function place(nth: number): Promise<boolean> {
    const first = await look(nth);
    if (!first.entry) await api.addToPlaylist(playlist, [item.id], first.index);
    const { entry, others, index, isPlaced } = await look(nth);
    if (!entry || isPlaced) return isPlaced;
    await api.moveInPlaylist(playlist, { entry, others, index }, note);
    await putBackTakenOut(restore);
    return (await look(nth)).isPlaced;
  }

  return {
    key: `playlist ${playlist.id}`,
    what: `its place in the playlist "${playlist.name}"`,
    async put(wasBegun) {
      const entries = await api.entriesOf(playlist);
      // Someone has deleted the playlist, or has put the film back already.
      const isBack = entries?.some(({ itemId }) => (itemId === item.id ? !wasBegun : group.includes(itemId)));
      if (!entries || isBack) return true;
      for (const nth of at.keys()) if (!(await place(nth))) return false;
      return true;
    },
  };
}
