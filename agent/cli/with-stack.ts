import { messageOf } from "../../shared/base/errors.ts";
import { agentConfigFrom } from "../base/config/agent-config.ts";
import { loadUntaught, readSources } from "../base/config/load.ts";
import { printWarning } from "../base/log/terminal.ts";
import { Database } from "../base/storage/database.ts";
import type { StackContext } from "../stack/context.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

/** It shares the agent's database, whether or not the agent runs. */
export async function withStack<Result>(
  options: CommonOptions,
  work: (stack: StackContext) => Promise<Result>,
): Promise<Result> {
  const sources = await readSources(settingFlags(options), options.config ?? options.configFile);
  // None of these commands converts a film itself, so they can do without what playback has taught.
  const config = await agentConfigFrom(sources).catch(async (error: unknown) => {
    const untaught = await agentConfigFrom(sources, {}, loadUntaught);
    printWarning(`${messageOf(error)} Until then, learned limits are left out.`);
    return untaught;
  });
  const db = await Database.open();
  try {
    return await work({ config, db, actor: "cli" });
  } finally {
    db.close();
  }
}
