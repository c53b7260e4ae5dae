import { attempt, pick } from "es-toolkit";
import { MODELS } from "../devices/catalog/catalog.ts";
import type { CustomDevice, Device, PlayerApp } from "../devices/device.ts";
import { deviceFromJellyfinProfile } from "../devices/jellyfin-profile.ts";
import { PLAYER_PREFIX, resolveTarget } from "../devices/target.ts";
import type { MediaServerInstance, MediaServerKind } from "../settings/services.ts";
import { PLATFORMS } from "./platforms.ts";
import type { PlayerNames } from "./play.ts";
import type { Player } from "./player.ts";

/** The catalogue's model and app that a player's names point to. */
export function matchPlayer(names: PlayerNames, server: MediaServerKind): Pick<Player, "device" | "matchedBy"> {
  const { playerName, client } = names;
  const reported = [client, names.platform, names.model].join("\n");
  const all = `${reported}\n${playerName}`;
  const isKodi = /\bkodi\b|jellycon/i.test(reported);
  // Its owner can call it anything, so that name tells the platform only where the app does not.
  const modelBy = (told: string): { id?: string; isGuess: boolean } => {
    const platform = PLATFORMS.find((each) => each.names.test(told));
    const [, id, guess] = platform?.models.find(([test]) => test.test(all)) ?? [];
    return { id: id ?? platform?.otherwise, isGuess: !id || guess !== undefined };
  };
  const { id, isGuess } = [modelBy(reported), modelBy(playerName)].find((each) => each.id) ?? {};
  if (!id) return isKodi ? { device: "kodi", matchedBy: "guess" } : { device: null, matchedBy: null };

  const app: PlayerApp = isKodi ? "kodi" : /infuse/i.test(client) ? "infuse" : server;
  const hasApp = MODELS.some((model) => model.id === id && model.apps[app]);
  return { device: hasApp ? `${id}@${app}` : id, matchedBy: isGuess ? "guess" : "model" };
}

/** What is known of a player once a server has told of it again. */
export function withSighting(
  old: Player | undefined,
  seen: PlayerNames & Pick<Player, "lastSeen" | "profile">,
  server: Pick<MediaServerInstance, "name" | "kind">,
): Player {
  // A server's list of devices tells less than a session did.
  const [latest, other] = old && (old.lastSeen ?? "") > (seen.lastSeen ?? "") ? [old, seen] : [seen, old];
  const names = {
    ...pick(latest, ["player", "playerName", "client"]),
    platform: latest.platform ?? other?.platform ?? null,
    model: latest.model ?? other?.model ?? null,
  };
  const fresh = matchPlayer(names, server.kind);
  // Renaming "Roku Ultra" to "Den" makes it no other model.
  const keepsMatch = old && certaintyOf(old) > certaintyOf(fresh);
  const { device, matchedBy } = keepsMatch ? old : fresh;
  const profile = seen.profile ?? old?.profile;
  return {
    ...names,
    device,
    matchedBy,
    profile,
    lastSeen: latest.lastSeen,
    server: server.name,
    serverKind: server.kind,
  };
}

const certaintyOf = ({ matchedBy }: Pick<Player, "matchedBy">): number =>
  [null, "guess", "model", "user"].indexOf(matchedBy);

/** The limits that the client told its server, unless its owner has named a model. */
export function ownLimitsOf({ player, profile, matchedBy }: Player): Device | undefined {
  if (!profile || matchedBy === "user") return undefined;
  const [, device] = attempt(() => deviceFromJellyfinProfile(PLAYER_PREFIX + player, profile));
  if (!device || device.video.length === 0 || device.audio.length === 0) return undefined;
  // The rate in a profile is the viewer's quality setting, or what their line was measured at.
  return { ...device, maxTotalBitrate: undefined };
}

/** A player as a device, before anything has been learned of it. Nothing if there is no telling what it plays. */
export function deviceOfPlayer(player: Player, custom: Record<string, CustomDevice>): Device | undefined {
  // The custom device that it was matched to may have left the config.
  const [, matched] = attempt(() => resolveTarget(player.device ? [player.device] : [], { custom }));
  const model = matched?.[0];
  const limits = ownLimitsOf(player) ?? model;
  const own = { id: PLAYER_PREFIX + player.player, name: player.playerName };
  return limits && { ...limits, ...own, model: model && { id: model.id, name: model.name } };
}
