import type { Model } from "../device.ts";
import { ANDROID_PHONE, SHIELD } from "./android.ts";
import { APPLE_HANDHELDS, APPLE_TVS } from "./apple.ts";
import { BROWSERS } from "./browsers.ts";
import { CHROMECASTS, NEST_HUBS } from "./chromecast.ts";
import { PLAYSTATIONS, XBOXES } from "./consoles.ts";
import { DESKTOP_PLAYERS } from "./desktop.ts";
import { FIRE_TV_HD_STICKS, FIRE_TVS } from "./fire-tv.ts";
import { GOOGLE_TVS, ONN_PLAYERS, VIZIO_TVS } from "./other-tvs.ts";
import { ROKUS } from "./roku.ts";
import { LG_TVS, SAMSUNG_TVS } from "./smart-tvs.ts";

export const FAMILIES: Record<string, Model[]> = {
  chromecast: CHROMECASTS,
  roku: ROKUS,
  apple_tv: APPLE_TVS,
  fire_tv: FIRE_TVS,
  // A family of their own, or `fire_tv` would fall to 1080p.
  fire_tv_hd: FIRE_TV_HD_STICKS,
  google_tv: GOOGLE_TVS,
  onn: ONN_PLAYERS,
  nvidia: [SHIELD],
  lg: LG_TVS,
  samsung: SAMSUNG_TVS,
  vizio: VIZIO_TVS,
  xbox: XBOXES,
  playstation: PLAYSTATIONS,
  phones: [...APPLE_HANDHELDS, ANDROID_PHONE],
  browsers: BROWSERS,
  desktop: DESKTOP_PLAYERS,
  nest: NEST_HUBS,
};

export const MODELS: Model[] = Object.values(FAMILIES).flat();

// A desktop player plays everything, so in a group it would make every change a loss for some device.
const APPLIANCES = MODELS.filter((model) => !DESKTOP_PLAYERS.includes(model));

export const GROUPS: Record<string, Model[]> = {
  // The Nest Hubs would pull everything down to 720p.
  common: APPLIANCES.filter((model) => !NEST_HUBS.includes(model)),
  all: APPLIANCES,
  any: [],
};

export const DEFAULT_DEVICES = ["common"];

/** A config may define a whole device under one of these ids from before it was built in, and then inherits nothing. */
export const LATER_MODELS: string[] = [
  ...[FIRE_TV_HD_STICKS, GOOGLE_TVS, ONN_PLAYERS, VIZIO_TVS, DESKTOP_PLAYERS].flat().map(({ id }) => id),
  "roku_express_4k",
  "roku_tv_4k",
  "roku_tv_1080p",
  "lg_webos_25",
];
