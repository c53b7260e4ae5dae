import { readSources } from "../base/config/load.ts";
import { serve } from "../server/serve.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

export async function serveCommand(options: CommonOptions): Promise<number> {
  return serve(await readSources(settingFlags(options), options.config ?? options.configFile), options.json === true);
}
