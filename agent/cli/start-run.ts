import { loadConfig } from "../base/config/load.ts";
import { disk } from "../base/files/disk.ts";
import type { Run } from "../engine/convert/plan-file.ts";
import { locateFfmpeg } from "../engine/ffmpeg/locate.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

export async function startRun(options: CommonOptions): Promise<Run> {
  const config = await loadConfig(settingFlags(options), options.config ?? options.configFile);
  return { ...config, files: disk, ffmpeg: await locateFfmpeg(config.settings.ffmpeg) };
}
