import { groupBy } from "es-toolkit";
import { formatBitrate, formatCount } from "../../../base/text/units.ts";
import type { Target } from "../../devices/target.ts";
import { covers, isBareLog, type Trouble } from "./trouble.ts";

export type Suggestion = { player: string; name: string; message: string; maxTotalBitrate: number; plays: number };

const FEWEST_PLAYS = 3;
/** A shorter play may have ended because the line did not carry it. */
const CARRIED_SECONDS = 120;
/** The rate is one that four in five plays reached, so that one bad evening does not set it. */
const LOW_SHARE = 0.2;

/** A version for each player that often asks for less, at a rate that its line has carried. */
export function suggestVersions(
  troubles: readonly Trouble[],
  versions: readonly { target: Target; cap?: number }[],
): Suggestion[] {
  const limited = troubles.filter(({ play }) => play.rateLimited && !isBareLog(play));
  const suggestions = Object.values(groupBy(limited, ({ play }) => `of ${play.player}`)).flatMap((own) => {
    const rates = own
      .flatMap(({ play: { bitrate, seconds } }) => (bitrate && (seconds ?? Infinity) >= CARRIED_SECONDS ? bitrate : []))
      .sort((a, b) => a - b);
    const carried = rates[Math.floor(rates.length * LOW_SHARE)];
    const last = own.at(-1);
    if (!last || !carried || own.length < FEWEST_PLAYS) return [];
    if (versions.some(({ target, cap = Infinity }) => cap <= carried && covers(target, last))) return [];
    const unit = carried >= 1e6 ? 1e5 : 1e3;
    const maxTotalBitrate = Math.floor(carried / unit) * unit;
    const { player, playerName: name } = last.play;
    const message = `"${name}" asked for a lower rate in ${formatCount(own.length, "play")}. A version of at most ${formatBitrate(maxTotalBitrate)} would suit its line.`;
    return { player, name, message, maxTotalBitrate, plays: own.length };
  });
  return suggestions.sort((a, b) => b.plays - a.plays);
}
