import { stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../../../shared/base/errors.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { playfitHome } from "../../base/config/home.ts";
import { type Alert, channelsOf } from "./channels.ts";

/** Docker and systemd start an agent that fails again and again. */
const ONCE_IN_MS = DAY_MS;

/** The outbox is in the database, so this one alert is sent straight away. */
export async function alertOfDamage(
  { alerts }: Settings,
  damage: unknown,
  warn: (text: string) => void,
): Promise<void> {
  if (!alerts?.on.includes("database-damaged")) return;
  const mark = join(playfitHome(), "damage-alerted");
  const sentAt = (await stat(mark).catch(() => undefined))?.mtimeMs ?? 0;
  if (Math.abs(Date.now() - sentAt) < ONCE_IN_MS) return;
  const alert: Alert = {
    event: "database-damaged",
    title: "The database is damaged",
    message: messageOf(damage),
    time: new Date().toISOString(),
  };
  for (const { send } of channelsOf(alerts)) {
    await send(alert)
      .then(() => writeFile(mark, alert.time))
      .catch((error: unknown) => warn(messageOf(error)));
  }
}
