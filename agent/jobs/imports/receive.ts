import type { ArrEvent } from "../../../shared/stack/arr/events.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { exists } from "../../base/files/durable.ts";
import type { Logger } from "../../base/log/logger.ts";
import type { Database } from "../../base/storage/database.ts";
import { isLibraryArr } from "../../integrations/arr/arr-api.ts";
import { noteTitleFolder } from "../../integrations/versions/arr-folders.ts";
import type { Libraries } from "../../library/libraries.ts";
import { libraryOf } from "../../library/locate.ts";
import type { Accepted, Intake } from "../queue/intake.ts";
import { candidatePaths, pathOfImport } from "./sender.ts";

export type EventReceiver = { config: LiveConfig; db: Database; logger: Logger; intake: Intake; libraries: Libraries };

/** Stores what an event asks for. Only an import makes jobs. Nothing here calls the Arr, which waits for the answer. */
export async function receiveEvent(
  receiver: EventReceiver,
  event: ArrEvent,
  instance: string | undefined,
): Promise<Accepted[]> {
  const { db, logger, intake, libraries } = receiver;
  const config = receiver.config.current;
  const { instanceName } = event;
  const log = logger.for("Webhook");
  log[event.type === "test" ? "info" : "debug"](`Received ${event.eventType ?? "a path"}`, {
    from: instance ?? instanceName ?? event.kind,
  });

  if (event.type === "rename" && event.kind) {
    const facts = { kind: event.kind };
    for (const move of event.moves) {
      const to = await pathOfImport(config, { reported: move.to, instance, instanceName, facts });
      const from = await pathOfImport(config, { reported: move.from, instance: to.instance, facts });
      if (!to.file || !libraryOf(config.libraries, from.path) || (await exists(from.path))) continue;
      await libraries.moved(from.path, to.path);
      void libraries.refresh([to.path]);
    }
  }
  if (event.type !== "import") return [];
  if (event.kind && event.titleFolder) {
    const [sender] = candidatePaths(config, {
      reported: event.titleFolder,
      instance,
      instanceName,
      facts: { kind: event.kind },
    });
    const canBeAsked = config.arrs.filter(isLibraryArr).some(({ name }) => name === sender?.instance);
    if (sender && !canBeAsked) await noteTitleFolder(event.kind, sender.path);
  }
  const accepted: Accepted[] = [];
  for (const { path, facts } of event.files.filter((file) => intake.accepts(file.path))) {
    accepted.push(await intake.fromImport({ reported: path, instance, instanceName, facts }, "webhook"));
  }
  await db.flush();
  return accepted;
}
