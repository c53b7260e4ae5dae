import type { PlayerNames } from "../../../../shared/plan/playback/play.ts";
import { plainId } from "../../../../shared/stack/media-servers/lenient.ts";
import type { SignIn } from "../../../../shared/stack/media-servers/logged-plays.ts";
import { playerId } from "../players.ts";
import type { Client } from "./client.ts";
import { devicesSchema, type Session } from "./replies.ts";

type Device = Partial<Pick<Session, "DeviceId" | "DeviceName" | "DeviceType" | "Client" | "UserId">>;

/** A server keeps one sign-in for each id, so apps add the user to theirs: Roku's a name, and others the user's id. */
function ownId({ DeviceId, DeviceName, Client = "", UserId }: Device): string {
  if (!DeviceId) return `${Client} ${DeviceName}`;
  const box = /roku/i.test(Client) ? /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/i.exec(DeviceId)?.[0] : undefined;
  const [id, user] = [plainId(DeviceId), plainId(UserId)];
  return box ?? (user.length >= 32 && id.endsWith(user) && id !== user ? id.slice(0, -user.length) : id);
}

export const namesOf = (isEmby: boolean, device: Device): PlayerNames => ({
  player: playerId(isEmby ? "emby" : "jellyfin", ownId(device)),
  playerName: device.DeviceName ?? device.Client ?? "Unknown player",
  client: device.Client ?? "Unknown app",
  platform: device.DeviceType ?? null,
  model: null,
});

/** One for each user of each device. */
export async function signIns({ isEmby, get }: Client): Promise<(SignIn & { lastSeen?: number })[]> {
  return devicesSchema.parse((await get<{ Items?: unknown }>("/Devices")).Items).map((device) => ({
    names: namesOf(isEmby, {
      DeviceId: device.ReportedDeviceId ?? device.Id,
      DeviceName: device.CustomName ?? device.Name,
      Client: device.AppName,
      UserId: device.LastUserId,
    }),
    userId: plainId(device.LastUserId),
    user: device.LastUserName ?? null,
    lastSeen: device.DateLastActivity,
  }));
}
