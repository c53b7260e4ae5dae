/** What one user has done with a film. */
export type Viewing = {
  isPlayed: boolean;
  playCount: number;
  positionMs: number;
  lastPlayedAt?: string;
  isFavourite: boolean;
  rating?: number;
};

export type Named = { id: string; name: string };
export type UserViewing = { user: Named; viewing: Viewing };

/** `users` are those who can see it, among whom is one who may edit it. */
export type Playlist = Named & { users: string[] };

/** `titles` has a mark for each entry, which unlike its id outlasts a swap. The film is at each index in `at`. */
export type PlaylistPlace = { playlist: Playlist; titles: string[]; at: number[] };

/** A film or an episode, as a media server lists it. */
export type Item = {
  id: string;
  /** Of the file, when the server last read it. */
  size?: number;
  /** Changes whenever the server saves the item. */
  revision?: string;
  addedAt?: string;
  /** Tags or labels, which may decide who can see the film. */
  labels: string[];
  /** The ids of the items that were merged with it, as versions of one title. */
  mergedWith?: string[];
};

/** All that a server has on an item and would not find again in the file. */
export type Standing = Item & { viewings: UserViewing[]; collections: Named[]; places: PlaylistPlace[] };

export const isUntouched = ({ isFavourite, rating, ...viewing }: Viewing): boolean =>
  !hasWatched(viewing) && !isFavourite && rating === undefined;

const hasWatched = ({ isPlayed, playCount, positionMs, lastPlayedAt }: Omit<Viewing, "isFavourite">): boolean =>
  isPlayed || playCount > 0 || positionMs > 0 || lastPlayedAt !== undefined;

/** Servers round times differently. */
export const isSameTime = (one = "", other = ""): boolean => Math.abs(Date.parse(one) - Date.parse(other)) < 1000;

/** What a new item should have, given what the old one had. What the viewer has done with the new one stays. */
export function mergedViewing(before: Viewing, now: Viewing): Viewing {
  // The server carried the old state over by itself, so any difference is the viewer's doing.
  if (isSameTime(before.lastPlayedAt, now.lastPlayedAt)) return now;
  // It brought back a still older state, as Jellyfin may for a path that it has known before.
  if (Date.parse(now.lastPlayedAt ?? "") < Date.parse(before.lastPlayedAt ?? "")) return before;
  const marks = { isFavourite: now.isFavourite || before.isFavourite, rating: now.rating ?? before.rating };
  if (!hasWatched(now)) return { ...before, ...marks };
  const countsOldPlays = now.playCount > before.playCount;
  return {
    ...now,
    ...marks,
    isPlayed: now.isPlayed || before.isPlayed,
    playCount: countsOldPlays ? now.playCount : now.playCount + before.playCount,
  };
}

/** Not every server lets the count and the date be set, so they are left out. */
export const looksAlike = (one: Viewing, other: Viewing): boolean =>
  one.isPlayed === other.isPlayed &&
  one.isFavourite === other.isFavourite &&
  one.rating === other.rating &&
  Math.abs(one.positionMs - other.positionMs) < 1000;

/** For a film that changed again before it had all its `older` standing back. */
export function mergedStanding(older: Standing, newer: Standing): Standing {
  const united = <Each>(pick: (standing: Standing) => Each[], keyOf: (each: Each) => string): Each[] => [
    ...new Map([...pick(newer), ...pick(older)].map((each) => [keyOf(each), each])).values(),
  ];
  const withLater = ({ user, viewing }: UserViewing): UserViewing => {
    const later = newer.viewings.find((each) => each.user.id === user.id)?.viewing;
    return { user, viewing: later ? mergedViewing(viewing, later) : viewing };
  };
  return {
    ...newer,
    addedAt: older.addedAt,
    mergedWith: newer.mergedWith ?? older.mergedWith,
    labels: united(({ labels }) => labels, String),
    viewings: united(
      ({ viewings }) => viewings,
      ({ user }) => user.id,
    ).map(withLater),
    collections: united(
      ({ collections }) => collections,
      ({ id }) => id,
    ),
    places: united(
      ({ places }) => places,
      ({ playlist }) => playlist.id,
    ),
  };
}

/**
 * Where the entry that was `titles[at]` belongs among `present`: behind the nearest that came before it, else ahead of
 * the nearest that came after. Its old index would be wrong where others have left, or are yet to be put back.
 */
export function indexAmong(present: readonly string[], titles: readonly string[], at: number): number {
  const [now, then] = [numbered(present), numbered(titles)];
  const indexes = new Map(now.map((title, index) => [title, index]));
  const nearest = (among: string[]): number | undefined => indexes.get(among.find((each) => indexes.has(each)) ?? "");
  const behind = nearest(then.slice(0, at).reverse());
  return behind === undefined ? (nearest(then.slice(at + 1)) ?? Math.min(at, now.length)) : behind + 1;
}

/** Tells the repeats of a title apart. */
function numbered(titles: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return titles.map((title) => {
    counts.set(title, (counts.get(title) ?? 0) + 1);
    return `${title} ${counts.get(title)}`;
  });
}
