import { key, type Message, msg } from "../../base/text/message.ts";
import { DAY_MS, formatBytes, formatCount } from "../../base/text/units.ts";
import type { TitleChoice } from "../../plan/settings/versions.ts";

/** What is known of one film or episode. Times are in ms. */
export type TitleFacts = {
  addedAt: number;
  hasTag?: boolean;
  isWatched?: boolean;
  playedAt?: number;
  /** 0 for the episode that a viewer is in or will watch next, 1 for the one after it, and so on. */
  ahead?: number;
};

/** `bytes` is what its version takes, or will. It is 0 where the original plays. */
export type Entry = TitleFacts & { path: string; bytes: number; isMade: boolean; isAsked?: boolean };

export type Chosen = { wanted: string[]; leftOut: Map<string, Message> };

/** Of two titles that are wanted for the same reason, one that is made gives way only to one that is this much newer. */
const HEAD_START_MS = 30 * DAY_MS;

/** A version is made only if it fits with this share to spare, since its size is a prediction. */
const MARGIN = 0.05;

/** The most wanted first. */
const GROUNDS = ["asked", "next", "tag", "recent", "unwatched", "any", "just-played"] as const;

type Ground = (typeof GROUNDS)[number];
type Ranked = { entry: Entry; rank: number; date: number };

export const isSelective = ({ tags, unwatched, addedDays, nextEpisodes }: TitleChoice): boolean =>
  tags.length > 0 || unwatched || addedDays !== undefined || nextEpisodes !== undefined;

function groundOf(entry: Entry, choice: TitleChoice, now: number): Ground | undefined {
  if (entry.isAsked) return "asked";
  if (entry.ahead !== undefined && entry.ahead < (choice.nextEpisodes ?? 0)) return "next";
  if (entry.hasTag) return "tag";
  if (choice.addedDays !== undefined && now - entry.addedAt <= choice.addedDays * DAY_MS) return "recent";
  if (choice.unwatched && !entry.isWatched) return "unwatched";
  if (!isSelective(choice)) return "any";
  // Whoever dozed off will want it again tomorrow.
  return entry.isMade && now - (entry.playedAt ?? 0) < DAY_MS ? "just-played" : undefined;
}

function notChosen({ tags, unwatched, addedDays, nextEpisodes }: TitleChoice): Message {
  const misses = [
    tags.length > 0 && `has no tag ${tags.map((tag) => `"${tag}"`).join(" or ")}`,
    unwatched && "has been watched",
    addedDays !== undefined && `was added more than ${formatCount(addedDays, "day")} ago`,
    nextEpisodes !== undefined && "is not among the next episodes of what is being watched",
  ].filter((miss) => miss !== false);
  return msg`It ${misses.join(", and ")}.`;
}

/** Within one ground, what is yet to be watched goes first, and of the next episodes the nearest. */
function ranked(entry: Entry, ground: Ground): Ranked {
  const within = ground === "next" ? (entry.ahead ?? 0) : Number(entry.isWatched === true);
  const day = Math.floor((entry.addedAt + (entry.isMade ? HEAD_START_MS : 0)) / DAY_MS);
  return { entry, rank: GROUNDS.indexOf(ground) * 10_000 + within, date: day };
}

/** Dates count by the day, so that a season that came at once is taken from its first episode on. */
const byWant = (a: Ranked, b: Ranked): number =>
  a.rank - b.rank || b.date - a.date || (a.entry.path < b.entry.path ? -1 : 1);

/** Which titles get the version, the most wanted first, and why each of the others does not. */
export function chooseTitles(entries: readonly Entry[], choice: TitleChoice, now: number): Chosen {
  const leftOut = new Map<string, Message>();
  const unchosen = notChosen(choice);
  const queue: Ranked[] = [];
  for (const entry of entries) {
    const ground = groundOf(entry, choice, now);
    if (ground) queue.push(ranked(entry, ground));
    else leftOut.set(entry.path, unchosen);
  }

  const budget = choice.maxSize ?? Infinity;
  const limit = msg`the ${formatBytes(budget)} of ${key("maxSize")}`;
  const [tooLarge, crowdedOut] = [msg`It alone would take more than ${limit}.`, msg`More wanted titles fill ${limit}.`];
  const wanted: string[] = [];
  let room = budget;
  for (const { entry } of queue.sort(byWant)) {
    const needed = entry.isMade ? entry.bytes : entry.bytes * (1 + MARGIN);
    if (needed <= room) {
      wanted.push(entry.path);
      room -= entry.bytes;
    } else leftOut.set(entry.path, needed > budget ? tooLarge : crowdedOut);
  }
  return { wanted, leftOut };
}
