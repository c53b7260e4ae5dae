import { count, onByDefault, optional } from "./setting.ts";
import { secret, webAddress } from "./values.ts";

export const playbackShape = {
  recordPlayback: onByDefault(
    "--no-record-playback keeps no record of what the media servers play",
    "keep a record, on this machine, of what the media servers play",
  ),
  playbackDays: count("how long a playback stays on record", "days", 90, 1, 36_500),
  playbackPollSeconds: count("how often the media servers are asked what they play", "seconds", 10, 1, 600),
  learnLimits: onByDefault(
    "--no-learn-limits only proposes what playback shows of a player",
    "lift a player's limit once it has played past it",
  ),
  tautulliUrl: optional(webAddress, "url", "a Tautulli server, which knows what Plex played in the past"),
  tautulliApiKey: optional(secret, "key", "that server's API key"),
};
