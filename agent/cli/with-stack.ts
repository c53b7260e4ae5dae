import { agentConfigFrom } from "../base/config/agent-config.ts";
import { readSources } from "../base/config/load.ts";
import { Database } from "../base/storage/database.ts";
import type { StackContext } from "../stack/context.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

/** It shares the agent's database, whether or not the agent runs. */
export async function withStack<Result>(
  options: CommonOptions,
  work: (stack: StackContext) => Promise<Result>,
): Promise<Result> {
  const config = await agentConfigFrom(await readSources(settingFlags(options), options.config ?? options.configFile));
  const db = await Database.open();
  try {
    return await work({ config, db, actor: "cli" });
  } finally {
    db.close();
  }
}
