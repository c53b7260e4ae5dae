import { dirname, isAbsolute, relative, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import {
  type MuxSettings,
  muxSettingsText,
  parseMuxSettings,
  withPaths,
} from "../../../shared/convert/mux/settings.ts";
import { readSettingsFile } from "../../base/config/text-file.ts";
import { exists, writeDurably } from "../../base/files/durable.ts";

// Paths in a settings file count from the file's own folder, so that a folder can be moved with its settings.

export async function loadMuxSettings(path: string): Promise<MuxSettings> {
  return withPaths(parseMuxSettings(await readSettingsFile(path), path), (each) => resolve(dirname(path), each));
}

/** It replaces earlier settings, and no other file. */
export async function saveMuxSettings(path: string, settings: MuxSettings): Promise<void> {
  if (await exists(path)) {
    await loadMuxSettings(path).catch(() => {
      throw new PlayfitError(
        "exists",
        `"${path}" exists and holds no mux settings; give --save-settings another name.`,
      );
    });
  }
  const near = (each: string): string => {
    const inside = relative(dirname(resolve(path)), each);
    return inside.startsWith("..") || isAbsolute(inside) ? each : inside;
  };
  await writeDurably(path, muxSettingsText(withPaths(settings, near)));
}
