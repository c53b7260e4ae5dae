import type { ArrEvent } from "../../../shared/stack/arr/events.ts";
import { exists } from "../../base/files/durable.ts";
import { libraryOf } from "../../library/locate.ts";
import type { Agent } from "../../server/agent.ts";
import type { Accepted } from "../queue/intake.ts";
import { pathOfImport } from "./sender.ts";

/** Stores what an event asks for. Only an import makes jobs. Nothing here calls the Arr, which waits for the answer. */
export async function receiveEvent(agent: Agent, event: ArrEvent, instance: string | undefined): Promise<Accepted[]> {
  const { context, intake, libraries } = agent;
  const { instanceName } = event;
  const log = context.logger.for("Webhook");
  log[event.type === "test" ? "info" : "debug"](`Received ${event.eventType ?? "a path"}`, {
    from: instance ?? instanceName ?? event.kind,
  });

  if (event.type === "rename" && event.kind) {
    const facts = { kind: event.kind };
    for (const move of event.moves) {
      const to = await pathOfImport(context.config, { reported: move.to, instance, instanceName, facts });
      const from = await pathOfImport(context.config, { reported: move.from, instance: to.instance, facts });
      if (!to.file || !libraryOf(context.config.libraries, from.path) || (await exists(from.path))) continue;
      await libraries.moved(from.path, to.path);
      void libraries.refresh([to.path]);
    }
  }
  if (event.type !== "import") return [];
  const accepted: Accepted[] = [];
  for (const { path, facts } of event.files.filter((file) => context.accepts(file.path))) {
    accepted.push(await intake.fromImport({ reported: path, instance, instanceName, facts }, "webhook"));
  }
  await context.db.flush();
  return accepted;
}
