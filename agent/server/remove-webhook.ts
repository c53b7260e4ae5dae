import { PlayfitError } from "../../shared/base/errors.ts";
import { DAY_MS } from "../../shared/base/text/units.ts";
import { labelOf } from "../../shared/plan/settings/services.ts";
import { explain } from "../base/files/explain.ts";
import type { Log } from "../base/log/logger.ts";
import type { ScheduledTask } from "../base/scheduler.ts";
import type { Alerts } from "../integrations/alerts/alerts.ts";
import { type ArrApi, connect, isLibraryArr } from "../integrations/arr/arr-api.ts";
import { confirmDelete } from "../integrations/arr/confirm-delete.ts";
import { BACKGROUND } from "../integrations/services/request.ts";
import type { KnownArr } from "./known-arrs.ts";
import { registeredIn, registerWebhook, type WebhookTarget } from "./register-webhook.ts";

type Parts = WebhookTarget & { alerts: Alerts };

/** A task for each Arr that has left the settings, or has another name or address there, to take playfit's webhook out of it. */
export function webhookRemovals(parts: Parts, signal: AbortSignal, log: Log): ScheduledTask[] {
  const present = parts.config.current.arrs.filter(isLibraryArr);
  const removals = parts.knownArrs.update(present).map((known) => {
    const limits = { ...BACKGROUND, signal };
    const old = connect(known.instance, limits);
    let isOver = false;
    async function run(): Promise<void> {
      if (isOver) return;
      try {
        const heirs = present.map((each) => connect(each, limits));
        if (await withdraw(parts, old, known, heirs)) log.info(`Removed playfit's webhook from ${old.label}`);
      } catch (error) {
        // An address that was only mistyped never had a webhook, and is not worth a word.
        const lasts = known.hook ? 30 * DAY_MS : DAY_MS;
        const said = `playfit's webhook could not be removed from ${labelOf(known.instance)}. ${explain(error).message}`;
        if (signal.aborted || Date.now() < (known.leftAt ?? 0) + lasts) {
          if (known.hook) throw new PlayfitError("service-unreachable", `${said} It will be tried again.`);
          return;
        }
        const advice = 'Delete the connection "playfit" there, under Settings, Connect.';
        if (known.hook) parts.alerts.raise("service-failed", "A webhook was left behind", `${said} ${advice}`);
      }
      await parts.knownArrs.forget(known.instance);
      isOver = true;
    }
    return { everyMs: 300_000, run };
  });
  return [{ everyMs: DAY_MS, run: () => parts.knownArrs.save() }, ...removals];
}

/** Gives whether a webhook was removed. An Arr that is still in the settings in another guise keeps it, with its tags. */
async function withdraw(parts: Parts, old: ArrApi, known: KnownArr, present: ArrApi[]): Promise<boolean> {
  const atSameAddress = present.find(({ instance }) => instance.url === old.instance.url);
  const arr = atSameAddress ?? old;
  const own = () => registeredIn(parts, arr, known);
  const connections = await own();
  if (connections.length === 0) return false;
  const heir = atSameAddress ?? (await sameArrAmong(present, old));
  if (heir) return registerWebhook(parts, heir).then(() => false);
  for (const { id = 0 } of connections) {
    await confirmDelete(
      () => arr.api.DELETE("/api/v3/notification/{id}", { params: { path: { id } } }),
      async () => (await own()).every((each) => each.id !== id),
    );
  }
  return true;
}

/** Two addresses lead to one Arr if they take one key, and it was started at one moment. */
async function sameArrAmong(present: ArrApi[], old: ArrApi): Promise<ArrApi | undefined> {
  const startOf = async ({ api }: ArrApi) => (await api.GET("/api/v3/system/status")).data?.startTime;
  const alike = present.filter(
    ({ instance }) => instance.kind === old.instance.kind && instance.apiKey === old.instance.apiKey,
  );
  const started = alike.length > 0 && (await startOf(old));
  for (const each of started ? alike : []) if ((await startOf(each)) === started) return each;
  return undefined;
}
