import { once } from "node:events";
import { version } from "../../package.json" with { type: "json" };
import { agentConfigFrom } from "../base/config/agent-config.ts";
import type { Sources } from "../base/config/load.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { print, printJson } from "../base/log/terminal.ts";
import { lockHome } from "../base/storage/agent-lock.ts";
import { Agent, type Guise } from "./agent.ts";
import { setupLink } from "./auth/setup-link.ts";
import { addressOf } from "./http/address.ts";
import { httpsMode } from "./http/certificate.ts";
import { listen } from "./http/listen.ts";
import { noteLocalAddress } from "./http/local-address.ts";

/** Runs the agent until a signal stops it. */
export async function serve(sources: Sources, json: boolean, guise: Guise = {}): Promise<number> {
  const { signal } = watchForInterruption();
  const config = await agentConfigFrom(sources, guise.forced);
  await guise.prepare?.(config);
  const lock = await lockHome();
  const agent = await Agent.create(config, guise);
  const log = agent.context.logger.for("Agent");
  process.on("unhandledRejection", (error) => log.errorWithTrace("A fault was not handled", error));
  try {
    const server = await listen(agent);
    try {
      await agent.start();
      await guise.started?.(agent);
      server.open();
      announce(agent, json);
      if (!signal.aborted) await once(signal, "abort");
      log.info("Stopping; unfinished jobs go on at the next start");
    } finally {
      await server.close();
    }
  } finally {
    await agent.stop();
    lock.release();
  }
  return 0;
}

function announce({ context, accounts, port }: Agent, json: boolean): void {
  const { settings, libraries } = context.config;
  const url = addressOf(settings, port);
  context.db.setMeta("address", url);
  noteLocalAddress(context.db, settings, port);
  const log = context.logger.for("Agent");
  log.info(`playfit ${version} is listening on port ${port}`);
  if (libraries.length === 0) log.warn("There is no library yet; add one with --library DIR");
  for (const { root } of libraries.filter((library) => !library.settings.device)) {
    log.warn(
      `No devices are chosen for "${root}", so its files are planned but never changed; name yours with --device`,
    );
  }
  // The link is a secret, so it is printed and never logged.
  const link = accounts.hasPassword() ? undefined : setupLink(accounts, url);
  if (json) printJson({ status: "ready", url, port, setupLink: link });
  else {
    const isBoth = httpsMode(settings) === "on" && url.startsWith("http:");
    print(`playfit is ready at ${url}/${isBoth ? ` and ${url.replace("http", "https")}/` : ""}`);
    if (link)
      print(
        `Set your password with this one-time link:\n  ${link}\n"playfit key" prints the API key for Sonarr, Radarr and scripts.`,
      );
  }
}
