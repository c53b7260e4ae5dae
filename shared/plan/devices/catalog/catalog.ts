import type { Model } from "../device.ts";
import { ANDROID_PHONE, SHIELD } from "./android.ts";
import { APPLE_HANDHELDS, APPLE_TVS } from "./apple.ts";
import { BROWSERS } from "./browsers.ts";
import { CHROMECASTS, NEST_HUBS } from "./chromecast.ts";
import { PLAYSTATIONS, XBOXES } from "./consoles.ts";
import { FIRE_TVS } from "./fire-tv.ts";
import { ROKUS } from "./roku.ts";
import { LG_TVS, SAMSUNG_TVS } from "./smart-tvs.ts";

export const FAMILIES: Record<string, Model[]> = {
  chromecast: CHROMECASTS,
  roku: ROKUS,
  apple_tv: APPLE_TVS,
  fire_tv: FIRE_TVS,
  nvidia: [SHIELD],
  lg: LG_TVS,
  samsung: SAMSUNG_TVS,
  xbox: XBOXES,
  playstation: PLAYSTATIONS,
  phones: [...APPLE_HANDHELDS, ANDROID_PHONE],
  browsers: BROWSERS,
  nest: NEST_HUBS,
};

export const MODELS: Model[] = Object.values(FAMILIES).flat();

export const GROUPS: Record<string, Model[]> = {
  // The Nest Hubs would pull everything down to 720p.
  common: MODELS.filter((model) => !NEST_HUBS.includes(model)),
  all: MODELS,
  any: [],
};

export const DEFAULT_DEVICES = ["common"];
