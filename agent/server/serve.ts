import { once } from "node:events";
import { version } from "../../package.json" with { type: "json" };
import type { ROUTES } from "../../shared/api/routes.ts";
import { agentConfigFrom } from "../base/config/agent-config.ts";
import type { Sources } from "../base/config/load.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { print, printJson } from "../base/log/terminal.ts";
import { lockHome } from "../base/storage/agent-lock.ts";
import { Agent, type CompatMode } from "./agent.ts";
import { choreHandlers } from "./handlers/chores.ts";
import { jobHandlers } from "./handlers/jobs.ts";
import { learnedLimitHandlers } from "./handlers/learned-limits.ts";
import { libraryHandlers } from "./handlers/library.ts";
import { muxHandlers } from "./handlers/mux.ts";
import { playbackHandlers } from "./handlers/playback.ts";
import { playbackReportHandlers } from "./handlers/playback-report.ts";
import { playerHandlers } from "./handlers/players.ts";
import { prunerHandlers } from "./handlers/pruner.ts";
import { reviewHandlers } from "./handlers/reviews.ts";
import { serviceHandlers } from "./handlers/services.ts";
import { sessionHandlers } from "./handlers/session.ts";
import { stackHandlers } from "./handlers/stack.ts";
import { syncHandlers } from "./handlers/sync.ts";
import { systemHandlers } from "./handlers/system.ts";
import { testClipHandlers } from "./handlers/test-clips.ts";
import { trashHandlers } from "./handlers/trash.ts";
import { uploadHandlers } from "./handlers/uploads.ts";
import { versionOfferHandlers } from "./handlers/version-offer.ts";
import { versionPlaceHandlers } from "./handlers/version-place.ts";
import { versionHandlers } from "./handlers/versions.ts";
import { webhookHandlers } from "./handlers/webhooks.ts";
import { workerHandlers } from "./handlers/workers.ts";
import { addressOf } from "./http/address.ts";
import { createApp, type HttpApp } from "./http/app.ts";
import { httpsMode } from "./http/certificate.ts";
import type { Handlers } from "./http/handler.ts";
import { listen } from "./http/listen.ts";
import { noteLocalAddress } from "./http/local-address.ts";
import { servePage } from "./http/page.ts";
import { webSockets } from "./http/web-sockets.ts";
import type { AgentCalls } from "./mcp/tool.ts";

/** Runs the agent until a signal stops it. */
export async function serve(sources: Sources, json: boolean, compat: CompatMode = {}): Promise<number> {
  const { signal } = watchForInterruption();
  const config = await agentConfigFrom(sources, compat.forced);
  await compat.prepare?.(config);
  const lock = await lockHome();
  const agent = await Agent.create(config, compat);
  const log = agent.logger.for("Agent");
  process.on("unhandledRejection", (error) => log.errorWithTrace("A fault was not handled", error));
  try {
    const server = await listen(agent, appOf(agent), webSockets(agent));
    try {
      await agent.start();
      await compat.started?.(agent);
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

function appOf(agent: Agent): HttpApp {
  const { config, db, logger, tools } = agent;
  const handlers: Handlers<typeof ROUTES> = {
    ...systemHandlers(agent),
    ...sessionHandlers(agent.accounts, logger.for("Access")),
    ...jobHandlers(agent),
    ...trashHandlers(agent),
    ...workerHandlers(agent),
    ...libraryHandlers(agent.libraries, config),
    ...versionHandlers(agent),
    ...versionPlaceHandlers(agent),
    ...versionOfferHandlers(agent),
    ...playbackHandlers(agent),
    ...playbackReportHandlers(agent),
    ...playerHandlers(agent),
    ...learnedLimitHandlers(agent),
    ...testClipHandlers(agent),
    ...choreHandlers(agent),
    ...muxHandlers(agent),
    ...reviewHandlers(agent),
    ...uploadHandlers(agent),
    ...serviceHandlers(agent),
    ...syncHandlers(config, db, agent.stopping),
    ...stackHandlers((actor) => agent.stackFor(actor)),
    ...webhookHandlers(agent, agent.compat.answersAnything),
    ...prunerHandlers(agent),
  };
  const app = createApp(agent, handlers);
  // The SDK is large, so only an agent with an MCP client loads it.
  app.all("/mcp", async ({ req, env }) => {
    // These handlers read only the parts of a request that a client's call also has.
    const session = { stack: agent.stackFor("mcp"), agent: handlers as unknown as AgentCalls, tools, isLocal: false };
    return (await import("./mcp/http.ts")).answerMcp(agent, session, req.raw, env.incoming);
  });
  app.get("/.well-known/oauth-protected-resource/*", async () =>
    Response.json((await import("./mcp/bearer.ts")).resourceMetadata(agent)),
  );
  servePage(app, config.current.settings.urlBase);
  return app;
}

function announce({ config, db, logger, accounts, endpoint: { port } }: Agent, json: boolean): void {
  const { settings, libraries } = config.current;
  const url = addressOf(settings, port);
  db.setMeta("address", url);
  noteLocalAddress(db, settings, port);
  const log = logger.for("Agent");
  log.info(`playfit ${version} is listening on port ${port}`);
  if (libraries.length === 0) log.warn("There is no library yet; add one with --library DIR");
  for (const { root } of libraries.filter(({ settings, versions }) => !settings.device && versions.length === 0)) {
    log.warn(
      `No devices are chosen for "${root}", so its files are planned but never changed; name yours with --device`,
    );
  }
  // The link is a secret, so it is printed and never logged.
  const link = accounts.hasPassword() ? undefined : accounts.newSetupLink(url);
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
