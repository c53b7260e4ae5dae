import type { Play, PlayerNames } from "../../../../shared/plan/playback/play.ts";
import { type Conversion, inferredDelivery } from "../../../../shared/stack/media-servers/inferred-delivery.ts";
import { type Delivery, DIRECT } from "../../../../shared/stack/media-servers/sighting.ts";
import { playerId } from "../players.ts";

// Plex's own words, which Tautulli passes on.

type Player = Partial<Record<"machineIdentifier" | "title" | "product" | "platform" | "device" | "model", string>>;

export const plexNames = ({
  machineIdentifier,
  title,
  product,
  platform,
  device,
  model,
}: Player = {}): PlayerNames => ({
  player: playerId("plex", machineIdentifier ?? `${product} ${title}`),
  playerName: title ?? product ?? "Unknown player",
  client: product ?? "Plex",
  platform: platform ?? null,
  model: [...new Set([device, model])].filter(Boolean).join(" ") || null,
});

/** `subtitle` is absent where none is shown. */
export type Decisions = { video?: string; audio?: string; subtitle?: string };

const streamDecision = (decision?: string): Play["video"] => (decision === "transcode" ? "convert" : "copy");

export function plexDelivery(decided: Decisions, facts: Omit<Conversion, keyof Decisions>): Delivery {
  const shown = decided.subtitle === "burn" ? "burn" : streamDecision(decided.subtitle);
  const subtitle = decided.subtitle === undefined ? null : shown;
  if (![decided.video, decided.audio].some((each) => each === "copy" || each === "transcode"))
    return { ...DIRECT, subtitle, bitrate: facts.file.bitrate ?? null };
  const [video, audio] = [streamDecision(decided.video), streamDecision(decided.audio)];
  return inferredDelivery({ ...facts, video, audio, subtitle });
}
