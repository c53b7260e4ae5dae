import { NO_PLAYER, type Play } from "../../plan/playback/play.ts";
import type { ToldPlay } from "./sighting.ts";

/** A play that was not seen, but read of afterwards. Times are in ms. */
export type PastPlay = {
  /** Its name in its source, the same at each reading. */
  key: string;
  play: ToldPlay;
  at: number;
  /** Where its end is not known, the latest that is likely. */
  until: number;
  seconds: number | null;
  /** Of the file that was played, where that is certain. */
  size?: number;
};

/** Two machines' clocks may differ by this much. */
export const CLOCK_SLACK_MS = 60_000;

type Account = Pick<Play, "source" | "player" | "method">;

/** For two accounts of one film on one server, whose times overlap. */
export function isSameViewing(one: Account, other: Account): boolean {
  if (one.player === NO_PLAYER || other.player === NO_PLAYER)
    return one.source === other.source ? one.method === other.method : ![one.method, other.method].includes("direct");
  // Each source tells its own viewings apart.
  return one.player === other.player && one.source !== other.source;
}
