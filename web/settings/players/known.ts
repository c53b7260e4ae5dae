import { createStore, reconcile } from "solid-js/store";
import type { PlayerJson } from "../../../shared/api/players.ts";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import type { CustomDevice } from "../../../shared/plan/devices/device.ts";
import { type DeviceLibrary, isPlayerId, isProfileFile, PLAYER_PREFIX } from "../../../shared/plan/devices/target.ts";
import { api } from "../../base/connection/session.ts";
import { nameOfChoice } from "../devices/names.ts";

// The players that the media servers have seen. One list serves every screen, so that a correction shows everywhere.

const [known, setKnown] = createStore<{ players?: PlayerJson[] }>({});

export const players = (): PlayerJson[] => known.players ?? [];

export async function loadPlayers(): Promise<PlayerJson[]> {
  const { items } = await api.players({ query: { limit: LARGEST_PAGE } });
  setKnown(reconcile({ players: items }, { key: "player" }));
  return items;
}

/** What the agent remembers shows first, since a server that is down takes a while to say so. */
export async function findPlayers(): Promise<PlayerJson[]> {
  await loadPlayers();
  await api.findPlayers();
  return loadPlayers();
}

export const playerWithId = (id: string): PlayerJson | undefined => players().find(({ player }) => player === id);

/** Of anything in the agent's lists of devices. */
export function nameOfDevice(choice: string, custom: Record<string, CustomDevice>): string {
  if (!isPlayerId(choice)) return nameOfChoice(choice, custom);
  const player = playerWithId(choice.slice(PLAYER_PREFIX.length));
  return player?.playerName ?? (known.players ? "A player that is no longer known" : "A player");
}

/** With it, the page resolves a player as the agent does. */
export function withPlayers(custom: Record<string, CustomDevice>): DeviceLibrary {
  const entries = players().flatMap(({ choice, limits }) => (choice && limits ? [[choice, JSON.parse(limits)]] : []));
  return { custom, players: Object.fromEntries(entries) };
}

/** Only the agent can read a profile file, or say what stands for a player that it has forgotten. */
export const isResolvedHere = (choice: string): boolean =>
  isPlayerId(choice) ? players().some((each) => each.choice === choice && each.limits) : !isProfileFile(choice);
