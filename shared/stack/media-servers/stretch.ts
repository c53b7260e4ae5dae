import type { Play } from "../../plan/playback/play.ts";
import type { Sighting, ToldPlay } from "./sighting.ts";

/** What the last look at a play left for the next. Times are in ms. */
export type Watch = Pick<Sighting, "session" | "positionSeconds" | "reportedAt"> & {
  /** As the server spells it. */
  path: string;
  seenAt: number;
  /** That look showed another method, which was not believed yet. */
  isDoubted?: boolean;
};

/** A play that was going on at the last look. */
export type Stretch = { play: Play; watch: Watch };

/** `told` either amends the play that is going on, or begins the next. */
export type Step = { isNew: boolean; told: ToldPlay; seconds: number; watch: Watch };

/** A player gives its position about every ten seconds. */
const REPORT_LAG_SECONDS = 15;
const FASTEST_SPEED = 2;
const LONGEST_GAP_MS = 30 * 60_000;
/** Until then a viewer is still choosing tracks and quality. */
const SETTLING_SECONDS = 60;

/** Jellyfin's key stays for as long as the app runs, so after a long gap only a pause is sure to be the same viewing. */
export const continues = ({ play, watch }: Stretch, seen: Sighting, now: number): boolean =>
  watch.session === seen.session &&
  watch.path === seen.play.path &&
  play.player === seen.play.player &&
  (now - watch.seenAt <= LONGEST_GAP_MS || (seen.isPaused && seen.positionSeconds === watch.positionSeconds));

/** A jump that no playing explains is a seek, and counts for nothing. */
function secondsPlayed(from: number | undefined, to: number | undefined, elapsedMs: number): number {
  const moved = (to ?? 0) - (from ?? Infinity);
  return moved > 0 && moved <= (elapsedMs / 1000) * FASTEST_SPEED + REPORT_LAG_SECONDS ? moved : 0;
}

const watchOf = ({ play, session, positionSeconds, reportedAt }: Sighting, seenAt: number): Watch => ({
  session,
  path: play.path,
  positionSeconds,
  reportedAt,
  seenAt,
});

/** `sinceLastLookMs` is how long it may have played unseen. A position further on than that is a resumed one. */
export function firstStep(seen: Sighting, now: number, sinceLastLookMs: number): Step {
  const seconds = secondsPlayed(0, seen.positionSeconds, sinceLastLookMs);
  return { isNew: true, told: seen.play, seconds, watch: watchOf(seen, now) };
}

const WAYS = ["video", "audio", "audioStream", "subtitleStream", "rateLimited"] as const;

export function nextStep({ play, watch: last }: Stretch, seen: Sighting, now: number): Step {
  const elapsedMs = Math.max(now - last.seenAt, (seen.reportedAt ?? 0) - (last.reportedAt ?? Infinity));
  // Jellyfin moves the position on by itself, for up to ten minutes after a player has crashed (SessionInfo.cs).
  const isSilent = seen.reportedAt !== undefined && seen.reportedAt === last.reportedAt;
  const { positionSeconds } = isSilent ? last : seen;
  const [before, watch] = [play.seconds ?? 0, watchOf({ ...seen, positionSeconds }, now)];
  const seconds = before + secondsPlayed(last.positionSeconds, positionSeconds, elapsedMs);
  const unchanged: Step = { isNew: false, told: play, seconds, watch };
  // Nobody saw when it changed, so the time between the two looks is credited to neither way of playing.
  const changed = (isNew: boolean): Step => ({ isNew, told: seen.play, seconds: 0, watch });

  if (seen.trust === "vague" && play.method !== "direct") return unchanged;
  if (play.video === null && seen.play.method !== "direct") return { ...unchanged, told: seen.play };
  if (seen.play.method !== play.method) {
    if (seen.trust === "shaky" && (!last.isDoubted || seen.isPaused))
      return { ...unchanged, seconds: before, watch: { ...watch, isDoubted: true } };
    // Jellyfin lists a play as direct until its ffmpeg has started. Had the player tried the file, it would say so.
    const wasStarting = play.method === "direct" && before === 0 && seen.play.reasons.length > 0;
    return changed(!wasStarting || seen.play.reasonsInferred || seen.play.reasons.includes("DirectPlayError"));
  }
  if (WAYS.every((way) => play[way] === seen.play[way])) return unchanged;
  return changed(before >= SETTLING_SECONDS);
}
