import { groupBy, minBy, sortBy } from "es-toolkit";
import { NO_PLAYER, type PlayerNames } from "../../plan/playback/play.ts";
import type { PastPlay } from "./past-play.ts";
import { DIRECT } from "./sighting.ts";
import type { LoggedRun, LogName } from "./transcode-log.ts";

// Jellyfin's activity log tells who played which item and when, and its ffmpeg logs which file was converted and how.
// Times are in ms.

/** Not every file system knows when a file was made, so `at` is when that ffmpeg began, or when it ended. */
export type Log = LogName & { name: string; at: number; run?: LoggedRun };

/** `text` is a sentence in the server's language, with the names of the user, the item and the device. */
export type Activity = { id: string; at: number; isStop: boolean; userId: string; itemId: string; text: string };

export type LoggedItem = { title: string; isFilm: boolean; files: { id: string; path: string }[] };

export type SignIn = { names: PlayerNames; userId: string; user: string | null };

export type Logs = {
  logs: Log[];
  activity: Activity[];
  items: Map<string, LoggedItem>;
  signIns: SignIn[];
  /** From then on no ffmpeg log has been deleted. */
  completeSince: number;
};

type Viewing = { start: Activity; signIn?: SignIn; stoppedAt?: number; until: number };

/** ffmpeg starts before the player says that it plays, and is ended after the player says that it has stopped. */
const LEAD_MS = 60_000;
const USUAL_LENGTH_MS = 2 * 3_600_000;
const LONGEST_VIEWING_MS = 12 * 3_600_000;

const UNKNOWN: PlayerNames = {
  player: NO_PLAYER,
  playerName: "Unknown player",
  client: "Unknown app",
  platform: null,
  model: null,
};

/** Nothing unless exactly one of the user's devices has that name. */
function signInOf({ text, userId, itemId }: Activity, { signIns, items }: Logs): SignIn | undefined {
  const isEnglish = / (is|has finished) playing .* on /s.test(text);
  const rest = text.replace(items.get(itemId)?.title ?? "", "");
  const named = signIns.filter(({ names: { playerName }, user, userId: owner }) => {
    if (owner !== userId) return false;
    return isEnglish ? text.endsWith(` on ${playerName}`) : rest.replace(user ?? "", "").includes(playerName);
  });
  const [best, ...others] = sortBy(named, [({ names }) => -names.playerName.length]);
  const isRival = ({ names }: SignIn): boolean =>
    names.player !== best?.names.player && names.playerName.length === best?.names.playerName.length;
  return others.some(isRival) ? undefined : best;
}

function viewingsIn(told: Logs): Viewing[] {
  const viewings: Viewing[] = [];
  const open = new Map<string, Viewing>();
  for (const entry of sortBy(told.activity, ["at", ({ id }) => Number(id)])) {
    const signIn = signInOf(entry, told);
    const key = JSON.stringify([entry.userId, entry.itemId, signIn?.names.player]);
    const last = open.get(key);
    open.delete(key);
    if (last && entry.at < last.until)
      Object.assign(last, { until: entry.at }, entry.isStop && { stoppedAt: entry.at });
    if (entry.isStop) continue;
    const viewing = { start: entry, signIn, until: entry.at + LONGEST_VIEWING_MS };
    viewings.push(viewing);
    open.set(key, viewing);
  }
  return viewings;
}

/** Each server numbers its entries from 1. */
const keyOf = ({ id, at }: Activity): string => `${id} ${at}`;

function convertedPlay(log: Log, run: LoggedRun, told: Logs, viewing?: Viewing): PastPlay {
  const { title, size, lengthMs, isFilm, ...how } = run;
  const { signIn, start = { at: log.at, itemId: log.sourceId }, stoppedAt } = viewing ?? {};
  const named = told.items.get(start.itemId)?.title ?? title ?? "Untitled";
  const who = { ...(signIn?.names ?? UNKNOWN), user: signIn?.user ?? null, remote: null };
  return {
    key: viewing ? keyOf(viewing.start) : log.name,
    play: { ...who, ...how, title: named, subtitleStream: null },
    at: start.at,
    until: stoppedAt ?? Math.min(viewing?.until ?? Infinity, start.at + (lengthMs ?? USUAL_LENGTH_MS)),
    seconds: stoppedAt === undefined ? null : Math.round((stoppedAt - start.at) / 1000),
    size,
  };
}

/** It rests on there being no log, which is too little to learn from. So it has no `size`, and gets no streams. */
function directPlay({ start, signIn, stoppedAt }: Viewing, { items, completeSince }: Logs): PastPlay | [] {
  const item = items.get(start.itemId);
  const [file, other] = item?.files ?? [];
  if (!item || !file || other || !signIn || stoppedAt === undefined || start.at - LEAD_MS < completeSince) return [];
  const unknown = { remote: null, audioStream: null, subtitleStream: null };
  const play = { ...signIn.names, ...DIRECT, ...unknown, path: file.path, title: item.title, user: signIn.user };
  return {
    key: keyOf(start),
    play,
    at: start.at,
    until: stoppedAt,
    seconds: Math.round((stoppedAt - start.at) / 1000),
  };
}

/** Each seek starts ffmpeg again. So the logs of one file and kind within its running time are one viewing. */
function firstOfEachViewing(logs: Log[]): Log[] {
  const latest = new Map<string, Log>();
  return sortBy(logs, ["localTime", "name"]).filter((log) => {
    const key = JSON.stringify([log.run?.path, log.kind]);
    const first = latest.get(key);
    if (first && log.localTime - first.localTime <= (first.run?.lengthMs ?? USUAL_LENGTH_MS) + LEAD_MS) return false;
    latest.set(key, log);
    return true;
  });
}

/** The earliest comes first. */
export function loggedPlays(told: Logs): PastPlay[] {
  const viewings = viewingsIn(told);
  const idsOf = ({ start: { itemId } }: Viewing): string[] => [
    ...new Set([itemId, ...(told.items.get(itemId)?.files.map(({ id }) => id) ?? [])]),
  ];
  const bySource = groupBy(
    viewings.flatMap((viewing) => idsOf(viewing).map((id) => ({ id, viewing }))),
    ({ id }) => `source ${id}`,
  );
  const touched = new Set<Viewing>();
  const lastLogOf = new Map<Viewing, Log>();
  const unowned: Log[] = [];
  for (const log of sortBy(told.logs, ["localTime", "at"])) {
    const distance = ({ start, until }: Viewing): number => Math.max(start.at - log.at, log.at - until, 0);
    const near = (bySource[`source ${log.sourceId}`] ?? [])
      .map(({ viewing }) => viewing)
      .filter((viewing) => distance(viewing) <= LEAD_MS);
    for (const viewing of near) touched.add(viewing);
    if (!log.run?.isFilm) continue;
    const isOnePlayer = near.every(({ signIn }) => signIn?.names.player === near[0]?.signIn?.names.player);
    const owner = isOnePlayer ? minBy(near.toReversed(), distance) : undefined;
    if (owner) lastLogOf.set(owner, log);
    else unowned.push(log);
  }
  const isFilm = (id: string): boolean => told.items.get(id)?.isFilm !== false;
  const plays = [
    ...viewings.flatMap((viewing) => {
      const log = lastLogOf.get(viewing);
      if (!isFilm(viewing.start.itemId)) return [];
      if (log?.run) return convertedPlay(log, log.run, told, viewing);
      return touched.has(viewing) ? [] : directPlay(viewing, told);
    }),
    ...firstOfEachViewing(unowned).flatMap((log) =>
      log.run && isFilm(log.sourceId) ? convertedPlay(log, log.run, told) : [],
    ),
  ];
  return sortBy(plays, ["at"]);
}
