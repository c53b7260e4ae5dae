import type { Play, PlayerNames } from "../../plan/playback/play.ts";

/** How a file reached a player. */
export type Delivery = Pick<
  Play,
  "method" | "reasons" | "reasonsInferred" | "video" | "audio" | "subtitle" | "rateLimited" | "bitrate"
>;

/** What a media server tells of a play. */
export type ToldPlay = Omit<Play, "id" | "at" | "server" | "source" | "original" | "version" | "seconds">;

/** One look at a play that is going on. */
export type Sighting = {
  play: ToldPlay;
  /** The server's key for the session, which may outlast the play. */
  session: string;
  positionSeconds?: number;
  /** When the player last gave its position, in ms by the server's clock. */
  reportedAt?: number;
  isPaused: boolean;
  /** A `shaky` method must be seen twice to overrule an earlier one. A `vague` one overrules no conversion. */
  trust: "firm" | "shaky" | "vague";
};

export type KnownPlayer = PlayerNames & {
  lastSeen: string | null;
  /** The Jellyfin device profile that the client gave its server. */
  profile?: unknown;
};

export const DIRECT: Delivery = {
  method: "direct",
  reasons: [],
  reasonsInferred: false,
  video: "copy",
  audio: "copy",
  subtitle: null,
  rateLimited: false,
  bitrate: null,
};

/** The server has told the method and no more. Away from home, the line may be the cause. */
export const untoldDelivery = (method: "remux" | "transcode", remote: boolean | null): Delivery => ({
  ...DIRECT,
  method,
  video: null,
  audio: null,
  rateLimited: method === "transcode" && remote !== false,
});

export const methodOf = ({ video, audio }: Pick<Play, "video" | "audio">): Play["method"] =>
  video === "copy" && audio !== "convert" ? "remux" : "transcode";

export const titleOf = (name: string | undefined, series: string | undefined): string =>
  [series, name].filter(Boolean).join(" - ") || "Untitled";
