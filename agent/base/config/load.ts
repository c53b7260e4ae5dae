import { delimiter, dirname, join, resolve } from "node:path";
import { mapValues } from "es-toolkit";
import { messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { kebabCase, snakeCase } from "../../../shared/base/text/case.ts";
import { flag, msg } from "../../../shared/base/text/message.ts";
import { codecName } from "../../../shared/media/info/codecs.ts";
import { DEFAULT_DEVICES } from "../../../shared/plan/devices/catalog/catalog.ts";
import type { Device } from "../../../shared/plan/devices/device.ts";
import { assertReceiversKnown } from "../../../shared/plan/devices/receivers.ts";
import { entriesFor } from "../../../shared/plan/devices/support.ts";
import {
  type DeviceLibrary,
  isPlayerId,
  isProfileFile,
  resolveTarget,
  type Target,
} from "../../../shared/plan/devices/target.ts";
import { canonicalValues, type Layer, resolveSettings } from "../../../shared/plan/settings/resolve.ts";
import { FLAGGED_SETTINGS, type Settings } from "../../../shared/plan/settings/schema.ts";
import { exists } from "../files/durable.ts";
import { lessonsFile, playfitHome } from "./home.ts";
import { savedLayer } from "./saved.ts";
import { readSettingsFile } from "./text-file.ts";

export type Config = {
  settings: Settings;
  target: Target;
  /** A number that someone has set applies to what is in the trash already. The default does not. */
  isTrashDaysSet?: boolean;
};

/** Where settings come from, the highest rank first. Paths in a layer are relative to its `folder`. */
export type Sources = (Layer & { origin: "flag" | "variable" | "config" | "saved" | "default"; folder: string })[];

const variableFor = (key: string): string => `PLAYFIT_${snakeCase(key).toUpperCase()}`;

export async function loadConfig(flags: Record<string, unknown>, namedFile?: string): Promise<Config> {
  return configFrom(await readSources(flags, namedFile));
}

/** For a command that plans nothing, and that no fault in the devices should stop. */
export async function loadSettings(
  flags: Record<string, unknown>,
  namedFile?: string,
): Promise<Omit<Config, "target">> {
  return configFrom(await readSources(flags, namedFile), async () => []);
}

/** Flags rank above `PLAYFIT_*` variables, those above the config file, and that above what the page saved. */
export async function readSources(flags: Record<string, unknown>, namedFile?: string): Promise<Sources> {
  const file = resolve(namedFile || process.env.PLAYFIT_CONFIG || join(playfitHome(), "config.toml"));
  const hasFile = Boolean(namedFile || process.env.PLAYFIT_CONFIG) || (await exists(file).catch(() => false));
  return [
    { origin: "flag", folder: ".", values: flags, place: ([key = ""]) => `--${kebabCase(key)}` },
    { origin: "variable", folder: ".", values: variables(), place: ([key = ""]) => variableFor(key) },
    ...(hasFile ? [{ origin: "config" as const, folder: dirname(file), ...(await fileLayer(file)) }] : []),
    { origin: "saved", folder: playfitHome(), ...(await savedLayer()) },
  ];
}

function variables(): Record<string, unknown> {
  const keys = [...FLAGGED_SETTINGS.map(({ key }) => key), "apiKey", "pathMap"];
  const values = Object.fromEntries(keys.map((key) => [key, process.env[variableFor(key)] || undefined]));
  // Kubernetes sets PLAYFIT_PORT to tcp://… for a service named playfit.
  const port = values.port?.startsWith("tcp:") ? undefined : values.port;
  const [library, downloads] = [values.library, values.downloads].map((list) => list?.split(delimiter).filter(Boolean));
  // Other programs read these too, so one without the other is left alone.
  const { TAUTULLI_URL: tautulliUrl, TAUTULLI_API_KEY: tautulliApiKey } = process.env;
  const tautulli = tautulliUrl && tautulliApiKey && !values.tautulliUrl && { tautulliUrl, tautulliApiKey };
  return { ...values, ...tautulli, port, library, downloads };
}

/** A path in the config is relative to the config, wherever playfit is started. */
export function folderOfSetting(sources: Sources, key: string): string {
  return sources.find((layer) => key in canonicalValues(layer))?.folder ?? ".";
}

export async function configFrom(sources: Sources, load = loadTarget): Promise<Config> {
  const settings = resolveSettings(sources);
  for (const key of ["workDir", "ocrModel", "ocrDictionary", "tlsCert", "tlsKey", "syncFile", "rulesFile"] as const) {
    settings[key] &&= resolve(folderOfSetting(sources, key), settings[key]);
  }
  const isTrashDaysSet = sources.some((layer) => canonicalValues(layer).trashDays !== undefined);
  return { settings, isTrashDaysSet, target: await load(settings, folderOfSetting(sources, "device")) };
}

/** `folder` is where device profile files are looked for. */
export async function loadTarget(settings: Settings, folder: string): Promise<Target> {
  const untaught = await loadUntaught(settings, folder);
  const target = untaught.length > 0 ? untaught.map(await teacherFor(settings)) : untaught;
  assertCodecPlays(settings, target);
  return target;
}

/** The same, without what playback has shown. */
export async function loadUntaught(settings: Settings, folder: string): Promise<Target> {
  if (settings.device?.length === 0) {
    throw new PlayfitError("usage", 'The list of devices is empty; name some, or "any" for no limit.');
  }
  const ids = settings.device ?? DEFAULT_DEVICES;
  const profiles = await Promise.all(ids.filter(isProfileFile).map((id) => loadProfile(id, resolve(folder, id))));
  const namesPlayers = [...ids, ...settings.passthrough].some(isPlayerId);
  const library = {
    custom: settings.customDevices,
    players: namesPlayers ? await loadPlayers(settings) : {},
    profiles: Object.fromEntries(profiles.map((each) => [each.id, each])),
  };
  const target = resolveTarget(ids, library);
  assertReceiversKnown(settings.passthrough, library);
  return target;
}

const loadPlayers = async ({ customDevices }: Settings): Promise<Record<string, Device>> =>
  (await import("./players.ts")).playerDevices(customDevices);

async function teacherFor(settings: Settings): Promise<(device: Device) => Device> {
  if (!(await exists(lessonsFile()).catch(() => false))) return (device) => device;
  return (await import("./lessons.ts")).loadTeacher(settings);
}

/** The devices beside the catalogue's: the config's own, and the players that the media servers have seen. */
export async function loadDeviceLibrary(settings: Settings): Promise<DeviceLibrary> {
  return {
    custom: settings.customDevices,
    players: mapValues(await loadPlayers(settings), await teacherFor(settings)),
  };
}

export async function fileLayer(file: string): Promise<Layer> {
  const { parse, TomlError } = await import("smol-toml");
  const text = await readSettingsFile(file);
  const keyAt = (path: string[]): string => path.map(snakeCase).join(".");
  try {
    return { values: parse(text), place: (path) => `${file}, ${keyAt(path).replace(/(^|[._])_/g, "$1")}` };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const problem = error.message.split("\n")[0]?.replace("Invalid TOML document: ", "");
    const header = /^\s*(\[[^\p{Cc}#]*\])/u.exec(text.split("\n")[error.line - 1] ?? "")?.[1];
    if (header && problem?.includes("redefine"))
      throw new PlayfitError("usage", `${file}, line ${error.line}: ${header} is there twice; rename or remove one.`);
    throw new PlayfitError(
      "usage",
      `${file}, line ${error.line}: ${problem}. Write settings as key = "value", and a Windows path in 'single quotes'.`,
    );
  }
}

async function loadProfile(id: string, path: string): Promise<Device> {
  const { deviceFromJellyfinProfile } = await import("../../../shared/plan/devices/jellyfin-profile.ts");
  const text = await readSettingsFile(path);
  try {
    return deviceFromJellyfinProfile(id, JSON.parse(text));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new PlayfitError(
      "usage",
      `"${path}" is not valid JSON (${messageOf(error)}); export the Jellyfin profile again.`,
    );
  }
}

export function assertCodecPlays({ videoCodec }: Settings, target: Target): void {
  if (videoCodec === "auto") return;
  const lacking = target.find((device) => entriesFor(device.video, videoCodec).length === 0);
  if (!lacking) return;
  const advice = msg`choose another ${flag("videoCodec")} or ${flag("device")}`;
  throw new PlayfitError("usage", msg`${lacking.name} cannot play ${codecName(videoCodec)}; ${advice}.`);
}
