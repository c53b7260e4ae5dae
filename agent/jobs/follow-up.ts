import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { hasCode } from "../../shared/base/errors.ts";
import { DAY_MS } from "../../shared/base/text/units.ts";
import type { ArrInstance } from "../../shared/plan/settings/services.ts";
import { playfitHome } from "../base/config/home.ts";
import { claimWorkspace } from "../base/files/workspace.ts";
import { logFolder } from "../base/log/log-files.ts";
import { Logger } from "../base/log/logger.ts";
import { Database } from "../base/storage/database.ts";
import { followRename } from "../engine/trash/follow-rename.ts";
import { isBeingTried } from "../integrations/services/deliver-now.ts";
import { arrServiceKey, type DeliveryHooks, serviceRecipients } from "../integrations/services/notifications.ts";
import { Outbox } from "../integrations/services/outbox.ts";
import { OutboxSender } from "../integrations/services/outbox-sender.ts";

// An Arr renames or links a file only after its import, and so after the import's script, has ended. A drop-in has no
// agent to see that through, so it leaves a process behind that does. What that cannot finish stays in the outbox.

const PROGRAM = fileURLToPath(new URL(/* @vite-ignore */ "./playfit.js", import.meta.url));
/** The script may run for each file of a season before the import ends. */
const LONGEST_MS = DAY_MS;

export async function startFollowUp(arr: ArrInstance): Promise<void> {
  // The Arr also waits for whatever holds the script's output open. The key goes by a pipe, where no one can read it.
  const child = spawn(process.execPath, [PROGRAM, "--follow-up"], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
    windowsHide: true,
  });
  child.unref();
  await Promise.all([once(child, "spawn"), once(child.stdin.end(JSON.stringify(arr)), "finish")]).catch(() => {});
}

/** Sends the messages of the Arr that stdin names, unless another process is at it. */
export async function followUp(): Promise<void> {
  const arr = (await json(process.stdin)) as ArrInstance;
  const service = arrServiceKey(arr);
  const locks = join(playfitHome(), "locks");
  await mkdir(locks, { recursive: true });
  const db = await Database.open();
  const outbox = new Outbox(db);
  const logger = new Logger(logFolder());
  logger.configure({ logging: true, logLevel: "info", logConsole: false, logFile: true }, [arr.apiKey ?? ""]);
  const log = logger.for("Services");
  const hooks: DeliveryHooks = {
    onWarning: (_, { message }) => log.warn(`${message}.`),
    onRenamed: followRename,
    onTried: () => {},
    isMoreComing: () => false,
  };
  const recipients = serviceRecipients(outbox, { arrs: [arr], mediaServers: [] }, hooks);
  const deadline = Date.now() + LONGEST_MS;
  const hasWork = (): boolean =>
    Date.now() < deadline && outbox.naming(service, "").some((each) => each.state !== "held" && isBeingTried(each));
  try {
    // It looks again after the lock is given up, for a message whose own process found the lock taken.
    while (hasWork()) {
      const lock = await claimWorkspace(join(locks, encodeURIComponent(service)));
      const sender = new OutboxSender(outbox, () => recipients, log);
      sender.wake();
      while (hasWork()) await sleep(500);
      await sender.stop();
      await lock.release();
    }
  } catch (error) {
    if (!hasCode(error, "locked")) throw error;
  } finally {
    db.close();
  }
}
