import { FAMILIES } from "../../../shared/plan/devices/catalog/catalog.ts";
import type { CustomDevice, Device, PlayerApp } from "../../../shared/plan/devices/device.ts";
import { APP_NAMES, resolveTarget, type Target } from "../../../shared/plan/devices/target.ts";

export const GROUP_NAMES: Record<string, string> = {
  common: "Common devices",
  all: "Every known device",
  any: "No device limits",
};

export const FAMILY_NAMES: Record<string, string> = {
  chromecast: "Chromecast",
  roku: "Roku",
  apple_tv: "Apple TV",
  fire_tv: "Fire TV",
  fire_tv_hd: "Fire TV 1080p",
  google_tv: "Google TV",
  onn: "Onn",
  nvidia: "Shield",
  lg: "LG",
  samsung: "Samsung",
  vizio: "Vizio",
  xbox: "Xbox",
  playstation: "PlayStation",
  phones: "Phones",
  browsers: "Browsers",
  desktop: "Desktop players",
  nest: "Nest Hub",
};

/** An id without its player app. */
export const modelOf = (id: string): string => id.replace(/@.*/, "");

export const appOf = (id: string): PlayerApp => (id.split("@")[1] ?? "native") as PlayerApp;

export function nameOfChoice(id: string, custom: Record<string, CustomDevice>): string {
  const group = GROUP_NAMES[modelOf(id)];
  const family = FAMILY_NAMES[modelOf(id)];
  const app = appOf(id) === "native" ? "" : ` with ${APP_NAMES[appOf(id)]}`;
  if (group || family) return (group ?? `${family} (all)`) + app;
  try {
    return resolveTarget([id], { custom })[0]?.name ?? id;
  } catch {
    // A profile file, which only the agent can read.
    return id;
  }
}

export type DeviceGroup<Member = Device> = { name: string; members: Member[] };

/** A few devices stand alone, and many go by family. */
export function grouped<Member extends Pick<Target[number], "id" | "name">>(
  devices: readonly Member[],
  mostAlone: number,
): DeviceGroup<Member>[] {
  const groups = new Map<string, Member[]>();
  for (const device of devices) {
    const [family] =
      Object.entries(FAMILIES).find(([, models]) => models.some(({ id }) => id === modelOf(device.id))) ?? [];
    const key = (devices.length > mostAlone && FAMILY_NAMES[family ?? ""]) || device.name;
    groups.set(key, [...(groups.get(key) ?? []), device]);
  }
  return [...groups].map(([name, members]) => ({ name, members }));
}
