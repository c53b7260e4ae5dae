import { basename, dirname } from "node:path";
import { clamp, pick } from "es-toolkit";
import { hasCode, messageOf } from "../../../shared/base/errors.ts";
import { isSamePath } from "../../../shared/base/paths/path-map.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import { mergedStanding, type Standing } from "../../../shared/stack/media-servers/standing.ts";
import { exists, statOf } from "../../base/files/durable.ts";
import { hasStatus, ServiceError } from "../services/request.ts";
import type { MediaServer } from "./media-server.ts";
import type { FoundItem, Located } from "./port.ts";
import { readStandings } from "./read-standing.ts";
import { type Progress, putBackTakenOut, restoreStanding } from "./restore-standing.ts";

/** What a server had on the file at `path`, which went at the time `leftAt`. */
export type Past = {
  path: string;
  leftAt: number;
  /** Absent if the server could not be asked. */
  standings?: Standing[];
  /** They were first read when the server may have taken the film out of its playlists and collections. */
  mayLackLists?: boolean;
};

/** A film that is new or has changed, and how far a media server has been told. It is stored as JSON between tries. */
export type FilmNews = Progress & {
  after: string;
  /** The file that it replaced, and then those before that whose standing has yet to be put back. */
  pasts: Past[];
  /** When the server could first have found the file, in ms. */
  since?: number;
  waitsForOthers?: boolean;
  askedAt?: number;
  asks?: number;
  /** A look-up has failed, and a plain refresh was sent instead. */
  isRefreshed?: boolean;
  /** The server has the file, with all that could be put back. */
  isSettled?: boolean;
};

export type Follow = {
  save(): Promise<void>;
  /** Whether other films may soon want the same scan. */
  isMoreComing(): boolean;
  /** The same past, where the news of another change to the film has read it in time. */
  recordOf(past: Past): Past | undefined;
};

/** `lost` is a sentence on what could not be kept. */
export type Step = { againInMs?: number; lost?: string };

/** Until its scan, a film cannot be played. So it waits no longer than this for others to share one. */
const SHARE_WITHIN_MS = 300_000;
const LOOK_FOR_OTHERS_MS = 1000;
/** A restart empties a server's queue. */
const ASK_AGAIN_MS = 3_600_000;
const MOST_ASKS = 3;
export const GIVE_UP_MS = DAY_MS;

const LISTS = ["collections", "places"] as const;

/** When each whole library was last asked for, by server and folder. */
const libraryScans = new Map<string, number>();

/** Has the server take in a film, and gives the film its standing back. Any part can be cut short and run again. */
export async function followFilm(server: MediaServer, news: FilmNews, follow: Follow): Promise<Step> {
  news.since ??= Date.now();
  if (news.waitsForOthers && shouldWait(news, follow)) return { againInMs: LOOK_FOR_OTHERS_MS };
  news.waitsForOthers = false;
  await putBackTakenOut({ api: server.api, progress: news, save: follow.save });

  const size = (await statOf(news.after))?.size;
  if (size === undefined) {
    // It has changed again, and the message about that takes over.
    if (await exists(dirname(news.after))) return {};
    throw new ServiceError(`"${dirname(news.after)}" is missing, so ${server.label} is not asked to scan it.`, 404);
  }
  return readAndRestore(server, news, follow, size).catch((error: unknown) => refreshAnyway(server, news, error));
}

/** A limited key, a proxy or an old version may refuse the look-ups and still take a refresh, without which the film cannot be played. */
async function refreshAnyway(server: MediaServer, news: FilmNews, error: unknown): Promise<Step> {
  if (news.askedAt !== undefined || hasCode(error, "service-unreachable")) throw error;
  if (!news.isRefreshed) await server.refresh(dirname(news.after), basename(news.after));
  news.isRefreshed = true;
  // A record is worth more tries, and so is a fault of the server's own.
  if (owedStandings(news.pasts).length > 0 || hasStatus(error, 500)) throw error;
  news.isSettled = true;
  if (news.pasts.length === 0) return {};
  if (!hasCode(error, "path-not-found")) {
    const advice = "and that its key is an administrator's";
    return {
      lost: `${server.label} did not say what it had on "${news.after}"; check ${riskOf(news)} there, ${advice}`,
    };
  }
  // The film may well be in none of its libraries, so only a new name is worth a warning.
  const isAtRisk = hasNewName(news) && (await server.folders()).length > 0;
  return isAtRisk ? { lost: messageOf(error).slice(0, -1) } : {};
}

async function readAndRestore(server: MediaServer, news: FilmNews, follow: Follow, size: number): Promise<Step> {
  const restore = { api: server.api, progress: news, save: follow.save };
  const file = await server.locate(news.after);
  const isUnasked = news.askedAt === undefined;
  if (isUnasked) await updatePasts(server, news, follow, size);
  // A scan may come between any two requests, so the new file is looked for last. With neither listed, the server never
  // knew the film.
  const items = await server.api.itemsAt(file);
  if (isUnasked && items.length === 0) for (const past of news.pasts) past.standings ??= [];
  const owed = owedStandings(news.pasts);
  const sinceAsked = Date.now() - (news.askedAt ?? 0);

  const isAskDue = sinceAsked > ASK_AGAIN_MS && (news.asks ?? 0) < MOST_ASKS;
  const hasRead = items.length > 0 && items.every((item) => hasReadFile(item, size, owed));
  // A scan for other films may have found this one too.
  const isFound = hasRead && owed.length > 0 && news.pasts[0]?.path !== news.after;
  if ((isUnasked && !isFound) || (isAskDue && !hasRead)) {
    await follow.save();
    if (!(await ask(server, news, follow, { file, items, isAwaited: owed.length > 0 })))
      return { againInMs: LOOK_FOR_OTHERS_MS };
    if (owed.length > 0) return { againInMs: 0 };
  } else if (!hasRead) {
    if (sinceAsked < GIVE_UP_MS) return { againInMs: clamp(sinceAsked / 4, 200, 60_000) };
    const advice = "check that it sees the same folder";
    return { lost: `${server.label} has not read "${news.after}" in a day, so nothing was put back on it; ${advice}` };
  }

  for (const [index, item] of items.entries()) {
    const standing = owed[index];
    if (!standing) continue;
    const reread = async (): Promise<FoundItem | undefined> =>
      (await server.api.itemsAt(file)).find(({ id }) => id === item.id);
    await restoreStanding(restore, hasOutlived(item, news.pasts) ? onlyDate(standing) : standing, item, reread);
  }
  news.isSettled = true;
  return { lost: lossOf(server.label, news) };
}

const shouldWait = ({ since = 0 }: FilmNews, { isMoreComing }: Follow): boolean =>
  Date.now() - since < SHARE_WITHIN_MS && isMoreComing();

/** Asks for the least that makes the server read the file. Gives false if it waits for other films to share a scan. */
async function ask(
  { api, url }: MediaServer,
  news: FilmNews,
  follow: Follow,
  { file, items, isAwaited }: { file: Located; items: FoundItem[]; isAwaited: boolean },
): Promise<boolean> {
  const now = Date.now();
  for (const item of items) await api.reread(item, file);
  const scan = items.length === 0 ? await api.scanFor(file) : undefined;
  if (scan && isSamePath(scan.folder, file.root)) {
    const library = `${url} ${file.root}`;
    if ((libraryScans.get(library) ?? 0) <= (news.askedAt ?? news.since ?? now)) {
      news.waitsForOthers = shouldWait(news, follow);
      if (news.waitsForOthers) return false;
      await scan.start(isAwaited);
      libraryScans.set(library, now);
    }
  } else await scan?.start(true);
  news.askedAt = now;
  news.asks = (news.asks ?? 0) + 1;
  return true;
}

/** Viewers go on using an old item until the server drops it, so it is read once more just before. */
async function updatePasts(server: MediaServer, news: FilmNews, follow: Follow, size: number): Promise<void> {
  for (const past of news.pasts) {
    const isSameName = past.path === news.after;
    if (isSameName && past.standings) continue;
    const standings = await readStandings(server, past.path);
    // Once the server has read the new file, the item's date is the new one.
    const isTooLate = standings.length === 0 || (isSameName && standings.some((each) => each.size === size));
    if (isTooLate) {
      if (!past.standings) Object.assign(past, follow.recordOf(past));
    } else if (!isSameName && (await server.api.hasPurgedSince(past.leftAt))) {
      const recorded = past.standings;
      past.mayLackLists ||= !recorded;
      past.standings = standings.map((now, index) => ({ ...now, ...pick(recorded?.[index] ?? now, LISTS) }));
    } else past.standings = standings;
  }
}

/** One for each item of the file. */
function owedStandings(pasts: readonly Past[]): Standing[] {
  return pasts.reduce<Standing[]>((newer, { standings: older = [] }) => {
    const merged = older.map((each, index) => (newer[index] ? mergedStanding(each, newer[index]) : each));
    return [...merged, ...newer.slice(older.length)];
  }, []);
}

/** Where the old file had the same size, only a newer revision shows it. */
function hasReadFile({ id, isProbed, size: known, revision }: FoundItem, size: number, owed: Standing[]): boolean {
  const isAsBefore = (old: Standing): boolean => old.id === id && old.size === size && old.revision === revision;
  return isProbed && known === size && (revision === undefined || !owed.some(isAsBefore));
}

/** Jellyfin gives a file that comes back its old id, so the id counts only if no other item is known to have come between. */
function hasOutlived({ id }: FoundItem, pasts: readonly Past[]): boolean {
  const known = pasts.filter(({ standings }) => standings?.length !== 0);
  return known.every(({ standings }) => standings?.some((each) => each.id === id));
}

/** On an item that was never dropped, any other difference is someone's own doing. */
const onlyDate = (standing: Standing): Standing => ({
  ...standing,
  labels: [],
  mergedWith: undefined,
  viewings: [],
  collections: [],
  places: [],
});

const hasNewName = ({ after, pasts }: FilmNews): boolean => pasts.some(({ path }) => path !== after);

const riskOf = (news: FilmNews): string =>
  hasNewName(news) ? "its watched state, playlists, collections and date added" : "its date added";

/** Only the film's first name had all that viewers had done with it. */
function wasNeverRead(pasts: readonly Past[]): boolean {
  const first = pasts.filter(({ path }) => path === pasts.at(-1)?.path);
  return first.length > 0 && first.every(({ standings }) => !standings);
}

function lossOf(label: string, news: FilmNews): string | undefined {
  const { after, pasts, parts = {} } = news;
  if (wasNeverRead(pasts))
    return `${label} read "${after}" before playfit could ask what it had on the old file; check ${riskOf(news)} there`;
  const lost = Object.values(parts).flatMap(({ what, isKept }) => (isKept ? [] : what));
  if (lost.length > 0)
    return `In ${label}, "${after}" has lost ${new Intl.ListFormat("en-GB").format(lost)}; put that right there`;
  if (!pasts.findLast(({ standings }) => standings?.length)?.mayLackLists) return undefined;
  return `${label} did not answer before "${after}" was replaced, and has since dropped its links to missing files; check its playlists and collections there`;
}
