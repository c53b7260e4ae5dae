import { chunk } from "es-toolkit";
import { remembered } from "../../../base/text/remember.ts";
import type { Play } from "../play.ts";
import { isBareLog } from "./trouble.ts";

export type Counts = Record<"plays" | Play["method"] | "logged", number>;

export type Totals = Counts & {
  days: (Counts & { day: string })[];
  players: (Counts & { player: string; name: string })[];
  causes: { cause: string; plays: number }[];
};

const none = (): Counts => ({ plays: 0, direct: 0, remux: 0, transcode: 0, logged: 0 });

/** A direct play leaves no log, and is known only by its player's start and stop. So these would pull the share down. */
const isOneSided = (play: Play): boolean => isBareLog(play) || (play.source === "log" && play.seconds === null);

/** The date by this machine's clock, as ISO 8601. */
export function localDay(time: Date): string {
  const two = (value: number): string => String(value).padStart(2, "0");
  return `${time.getFullYear()}-${two(time.getMonth() + 1)}-${two(time.getDate())}`;
}

/** Midnight at the start of a span of this many days that ends with today. */
export const startOfDays = (days: number, now: Date): Date =>
  new Date(now.getFullYear(), now.getMonth(), now.getDate() - days + 1);

/** Longer spans leave out the empty days before the first play. */
const ALWAYS_SHOWN_DAYS = 366;

/** Counts plays as they are read, the earliest first, so that a long record need not be held. */
export class Tally {
  private readonly all = none();
  private readonly days = new Map<string, Counts>();
  private readonly players = new Map<string, Totals["players"][number]>();
  private readonly causes = new Map<string, number>();

  add(play: Play, causes: readonly string[]): void {
    const player = remembered(this.players, play.player, () => ({ ...none(), player: play.player, name: "" }));
    player.name = play.playerName;
    for (const counts of [this.all, player, remembered(this.days, localDay(new Date(play.at)), none)]) {
      if (isOneSided(play)) counts.logged += 1;
      else for (const field of ["plays", play.method] as const) counts[field] += 1;
    }
    for (const cause of causes) this.causes.set(cause, (this.causes.get(cause) ?? 0) + 1);
  }

  totals(span: number, now: Date): Totals {
    const [first = localDay(now)] = this.days.keys();
    const days: Totals["days"] = [];
    for (let back = 1; back <= span; back++) {
      const day = localDay(startOfDays(back, now));
      if (back > ALWAYS_SHOWN_DAYS && day < first) break;
      days.push({ day, ...(this.days.get(day) ?? none()) });
    }
    const troubles = ({ remux, transcode, logged }: Counts): number => remux + transcode + logged;
    return {
      ...this.all,
      days: days.reverse(),
      players: [...this.players.values()].sort((a, b) => troubles(b) - troubles(a) || b.plays - a.plays),
      causes: [...this.causes].map(([cause, plays]) => ({ cause, plays })).sort((a, b) => b.plays - a.plays),
    };
  }
}

/** The days in at most this many spans, each under its first day. The earliest may be shorter than the rest. */
export function inSpans(days: Totals["days"], most: number): Totals["days"] {
  const spans = chunk(days.toReversed(), Math.ceil(days.length / most) || 1).reverse();
  return spans.map((span) => {
    const sum = none();
    for (const day of span) for (const field of Object.keys(sum) as (keyof Counts)[]) sum[field] += day[field];
    return { ...sum, day: span.at(-1)?.day ?? "" };
  });
}
