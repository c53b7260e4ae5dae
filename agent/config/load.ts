import { dirname, join, resolve } from "node:path";
import { DEFAULT_DEVICES } from "../../shared/devices/catalog/catalog.ts";
import type { Device } from "../../shared/devices/device.ts";
import { entriesFor } from "../../shared/devices/support.ts";
import { isProfileFile, resolveTarget, type Target } from "../../shared/devices/target.ts";
import { messageOf, PlayfitError } from "../../shared/errors.ts";
import { codecName } from "../../shared/media/codecs.ts";
import { kebabCase, type Layer, resolveSettings, snakeCase } from "../../shared/settings/resolve.ts";
import { FLAGGED_SETTINGS, type Settings } from "../../shared/settings/schema.ts";
import { exists } from "../files/durable.ts";
import { playfitHome } from "./home.ts";
import { readSettingsFile } from "./text-file.ts";

export type Config = { settings: Settings; target: Target };

const variableFor = (key: string): string => `PLAYFIT_${snakeCase(key).toUpperCase()}`;

/** Flags rank above `PLAYFIT_*` variables, and those above the config file. */
export async function loadConfig(flags: Record<string, unknown>, namedFile?: string): Promise<Config> {
  const file = resolve(namedFile || process.env.PLAYFIT_CONFIG || join(playfitHome(), "config.toml"));
  const required = Boolean(namedFile || process.env.PLAYFIT_CONFIG);
  const variables = FLAGGED_SETTINGS.map(({ key }) => [key, process.env[variableFor(key)] || undefined]);
  const given: Layer[] = [
    { values: flags, place: ([key = ""]) => `--${kebabCase(key)}` },
    { values: Object.fromEntries(variables), place: ([key = ""]) => variableFor(key) },
  ];
  const hasFile = required || (await exists(file).catch(() => false));
  const settings = resolveSettings(hasFile ? [...given, await fileLayer(file)] : given);

  // A path in the config is relative to the config, wherever playfit is started.
  const baseOf = (key: string): string => (given.some(({ values }) => values[key] !== undefined) ? "." : dirname(file));
  if (settings.device?.length === 0) {
    throw new PlayfitError("usage", 'The list of devices is empty; name some, or "any" for no limit.');
  }
  const ids = settings.device ?? DEFAULT_DEVICES;
  const profiles = await Promise.all(
    ids.filter(isProfileFile).map((id) => loadProfile(id, resolve(baseOf("device"), id))),
  );
  const target = resolveTarget(ids, {
    custom: settings.customDevices,
    profiles: Object.fromEntries(profiles.map((each) => [each.id, each])),
  });
  assertCodecPlays(settings, target);
  for (const key of ["workDir", "ocrModel", "ocrDictionary"] as const) {
    settings[key] &&= resolve(baseOf(key), settings[key]);
  }
  return { settings, target };
}

async function fileLayer(file: string): Promise<Layer> {
  const { parse, TomlError } = await import("smol-toml");
  const text = await readSettingsFile(file);
  try {
    return {
      values: parse(text),
      place: (path) =>
        `${file}, ${path
          .map(snakeCase)
          .join(".")
          .replace(/(^|[._])_/g, "$1")}`,
    };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const problem = error.message.split("\n")[0]?.replace("Invalid TOML document: ", "");
    throw new PlayfitError(
      "usage",
      `${file}, line ${error.line}: ${problem}. Write settings as key = "value", and a Windows path in 'single quotes'.`,
    );
  }
}

async function loadProfile(id: string, path: string): Promise<Device> {
  const { deviceFromJellyfinProfile } = await import("../../shared/devices/jellyfin-profile.ts");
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

function assertCodecPlays({ videoCodec }: Settings, target: Target): void {
  const lacking =
    videoCodec === "auto" ? undefined : target.find((device) => entriesFor(device.video, videoCodec).length === 0);
  if (!lacking) return;
  throw new PlayfitError(
    "usage",
    `${lacking.name} cannot play ${codecName(videoCodec)}; choose another --video-codec or --device.`,
  );
}
