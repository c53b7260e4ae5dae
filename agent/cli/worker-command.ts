import { PlayfitError } from "../../shared/base/errors.ts";
import { secretsIn } from "../../shared/plan/settings/secrets.ts";
import { loadSettings } from "../base/config/load.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { logFolder } from "../base/log/log-files.ts";
import { Logger } from "../base/log/logger.ts";
import { print, printable, printJson } from "../base/log/terminal.ts";
import { Worker } from "../jobs/workers/worker.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

export async function workerCommand(options: CommonOptions & { pathMap?: string[] }): Promise<number> {
  const { signal } = watchForInterruption();
  const flags = { ...settingFlags(options), pathMap: options.pathMap?.join(",") };
  const { settings } = await loadSettings(flags, options.config ?? options.configFile);
  if (!settings.redisUrl)
    throw new PlayfitError("usage", "A worker needs the agent's Redis; set PLAYFIT_REDIS_URL, or give --redis-url.");
  const logger = new Logger(logFolder());
  // Only the agent clears old log files away.
  logger.configure({ ...settings, logFile: false }, secretsIn(settings));
  const worker = await Worker.create(settings.redisUrl, settings, logger.for("Worker"));
  await worker.run(signal, () => {
    if (options.json) printJson({ status: "ready", ...worker.machine });
    else print(printable(`The worker "${worker.machine.name}" is ready.`));
  });
  return 0;
}
