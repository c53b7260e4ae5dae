import { PlayfitError } from "../../base/errors.ts";
import { inTerminal, msg } from "../../base/text/message.ts";
import { unknownName } from "../../base/text/nearest.ts";
import { FAMILIES, GROUPS, LATER_MODELS, MODELS } from "./catalog/catalog.ts";
import { APPS, type CustomDevice, type Device, type Model, type PlayerApp } from "./device.ts";

/** The devices that a file must play on. With none, there is no limit. */
export type Target = readonly Device[];

export type DeviceLibrary = {
  custom?: Record<string, CustomDevice>;
  /** Jellyfin device profiles, by the file name that the user gave. */
  profiles?: Record<string, Device>;
  /** Those that a media server has seen, by `player:ID`. */
  players?: Record<string, Device>;
};

export const APP_NAMES: Record<PlayerApp, string> = {
  native: "its own player",
  plex: "Plex",
  jellyfin: "Jellyfin",
  infuse: "Infuse",
  emby: "Emby",
  kodi: "Kodi",
};

/** In a list of devices, `player:ID` stands for one player that a media server has seen. */
export const PLAYER_PREFIX = "player:";

export const isPlayerId = (id: string): boolean => id.startsWith(PLAYER_PREFIX);

export const isProfileFile = (id: string): boolean => /\.json$/i.test(id);

/** `apple-tv`, `AppleTV` and `apple_tv` are one name. */
export const deviceSpelling = (id: string): string => id.toLowerCase().replace(/[-_ ]/g, "");

const BUILT_IN: [string, Model[]][] = [
  ...MODELS.map((model): [string, Model[]] => [model.id, [model]]),
  ...Object.entries(FAMILIES),
  ...Object.entries(GROUPS),
];

export function resolveTarget(ids: readonly string[], library: DeviceLibrary = {}): Target {
  const devices = ids.flatMap((id) => resolve(id, library));
  return [...new Map(devices.map((device) => [device.id, device])).values()];
}

export function everyDevice(library: DeviceLibrary): Target {
  const tables = [FAMILIES, library.custom, library.players];
  return resolveTarget(
    tables.flatMap((table) => Object.keys(table ?? {})),
    library,
  );
}

function resolve(id: string, { custom = {}, profiles = {}, players = {} }: DeviceLibrary): Device[] {
  const whole = [profiles, players].find((devices) => Object.hasOwn(devices, id))?.[id];
  if (whole) return [whole];
  if (isPlayerId(id)) {
    const advice = msg`choose it again${inTerminal(' from those that "playfit devices" lists')}, or name its model`;
    throw new PlayfitError("usage", msg`playfit does not know what "${id}" plays; ${advice}.`);
  }
  const [name = "", appName = "native", ...more] = id.split("@");
  const app = APPS.find((each) => each === appName.toLowerCase());
  if (!app || more.length > 0) {
    throw new PlayfitError("usage", unknownName("player app", [appName, ...more].join("@"), APPS));
  }

  const models = modelsNamed(name, custom);
  if (app !== "native" && models.length > 0 && !models.some((model) => model.apps[app])) {
    const known = ["native", ...new Set(models.flatMap((model) => Object.keys(model.apps)))];
    throw new PlayfitError(
      "usage",
      `playfit knows no ${APP_NAMES[app]} app for ${name}. Use one of: ${known.join(", ")}.`,
    );
  }
  return models.map(({ apps, ...device }) => {
    const withApp = apps[app]?.(device);
    return withApp ? { ...withApp, id: `${device.id}@${app}`, name: `${device.name} with ${APP_NAMES[app]}` } : device;
  });
}

/** A custom device with a built-in id replaces that model, in its family and groups too. */
function modelsNamed(name: string, custom: Record<string, CustomDevice>): Model[] {
  const customNamed = (id: string): Model | undefined => {
    const found = Object.entries(custom).find(([key]) => deviceSpelling(key) === deviceSpelling(id));
    return found && customModel(...found);
  };
  const own = customNamed(name);
  if (own) return [own];
  const models = BUILT_IN.find(([id]) => deviceSpelling(id) === deviceSpelling(name))?.[1];
  if (models) return models.map((model) => customNamed(model.id) ?? model);
  const names = [...Object.keys(custom), ...BUILT_IN.map(([id]) => id)];
  throw new PlayfitError(
    "usage",
    msg`${unknownName("device", name, names)}${inTerminal(' "playfit devices" lists them all.')}`,
  );
}

function customModel(id: string, { extends: parent, ...own }: CustomDevice): Model {
  const base = baseOf(id, parent, Boolean(own.containers && own.video && own.audio));
  // An entry replaces those of its codec and leaves the rest, so that an override stays short.
  const merged = <Entry extends { codec: string }>(old: Entry[], added: Entry[] = []): Entry[] => [
    ...old.filter(({ codec }) => !added.some((entry) => entry.codec === codec)),
    ...added,
  ];
  const model: Model = {
    ...base,
    ...own,
    id,
    video: merged(base.video, own.video),
    audio: merged(base.audio, own.audio),
    subtitles: merged(base.subtitles, own.subtitles),
    // What the user states is known, whatever a player app would assume of it.
    confirmed: [
      ...(base.confirmed ?? []),
      ...(own.confirmed ?? []),
      ...(own.containers ? ["containers"] : []),
      ...(own.video ?? []).map(({ codec }) => codec),
    ],
  };
  const missing = (["containers", "video", "audio"] as const).find((key) => model[key].length === 0);
  if (!missing) return model;
  throw new PlayfitError(
    "usage",
    `The custom device "${id}" has no ${missing}. List some, or name a model in "extends".`,
  );
}

const NO_FORMATS = { containers: [], video: [], audio: [], subtitles: [] };

function baseOf(id: string, parent: string | undefined, isWhole: boolean): Model {
  if (parent === undefined) {
    const blank = { ...NO_FORMATS, id, name: id, source: "your config", apps: {} };
    const model = MODELS.find((each) => deviceSpelling(each.id) === deviceSpelling(id));
    return model && !(isWhole && LATER_MODELS.includes(model.id)) ? model : blank;
  }
  const [device, ...others] = resolve(parent, {});
  if (device && others.length === 0) return { ...device, name: id, apps: {} };
  throw new PlayfitError("usage", `The custom device "${id}" extends "${parent}", which is a group. Name one model.`);
}
