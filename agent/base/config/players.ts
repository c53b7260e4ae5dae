import { join } from "node:path";
import * as z from "zod";
import type { CustomDevice, Device } from "../../../shared/plan/devices/device.ts";
import { deviceOfPlayer } from "../../../shared/plan/playback/match.ts";
import { type Player, playerSchema } from "../../../shared/plan/playback/player.ts";
import { writeDurably } from "../files/durable.ts";
import { playfitHome } from "./home.ts";
import { readStoredFile } from "./text-file.ts";

// The players are a file, not a table, so that `plan` can name one without opening the database.

const fileSchema = z.object({
  version: z.literal(1),
  players: z.array(playerSchema.extend({ profile: z.unknown().optional() })),
});
const playersFile = (): string => join(playfitHome(), "players.json");

export const readPlayers = async (): Promise<Player[]> =>
  (await readStoredFile(playersFile(), fileSchema))?.players ?? [];

export const writePlayers = (players: readonly Player[]): Promise<void> =>
  writeDurably(playersFile(), `${JSON.stringify({ version: 1, players })}\n`, 0o600);

/** By `player:ID`, for a `DeviceLibrary`. */
export async function playerDevices(custom: Record<string, CustomDevice>): Promise<Record<string, Device>> {
  const devices = (await readPlayers()).flatMap((player) => deviceOfPlayer(player, custom) ?? []);
  return Object.fromEntries(devices.map((device) => [device.id, device]));
}
