import { type Check, pageOf } from "../../../shared/api/route.ts";
import type { SERVICE_ROUTES } from "../../../shared/api/services.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { snakeCase } from "../../../shared/base/text/case.ts";
import { configTable, joinMessages, msg } from "../../../shared/base/text/message.ts";
import { canonicalValues, type Layer, resolveSettings } from "../../../shared/plan/settings/resolve.ts";
import { masked, unmasked } from "../../../shared/plan/settings/secrets.ts";
import {
  type ArrInstance,
  MEDIA_SERVER_KINDS,
  type MediaServerInstance,
} from "../../../shared/plan/settings/services.ts";
import { explain } from "../../base/files/explain.ts";
import { channelsOf } from "../../integrations/alerts/channels.ts";
import { connect, isLibraryArr } from "../../integrations/arr/arr-api.ts";
import { checkTautulli, tautulliIn } from "../../integrations/media-servers/plex/tautulli.ts";
import { checkService } from "../../integrations/services/check.ts";
import { mediaServiceKey } from "../../integrations/services/media-messages.ts";
import { arrServiceKey } from "../../integrations/services/notifications.ts";
import type { Outbox } from "../../integrations/services/outbox.ts";
import type { Handlers } from "../http/handler.ts";
import { registerWebhook, type WebhookTarget } from "../register-webhook.ts";

type Instance = ArrInstance | MediaServerInstance;

const verdictOf = (trial: Promise<Check>): Promise<Check> =>
  trial.catch((error: unknown) => ({ ok: false, ...msg`${explain(error)}` }));

export function serviceHandlers(parts: WebhookTarget & { outbox: Outbox }): Handlers<typeof SERVICE_ROUTES> {
  const { config, outbox } = parts;
  const instances = (): Instance[] => [...config.current.arrs, ...config.current.mediaServers];
  const named = <Kind extends Instance>(name: string, among: Kind[], what: string): Kind => {
    const instance = among.find((each) => each.name === name);
    if (instance) return instance;
    throw new PlayfitError("not-found", `There is no ${what} "${name}"; GET /api/v1/services lists them.`);
  };
  return {
    services({ query }) {
      const services = instances().map((instance) => ({
        name: instance.name,
        kind: instance.kind,
        url: instance.url ? String(masked(instance.url)) : null,
        ...outbox.backlog(("token" in instance ? mediaServiceKey : arrServiceKey)(instance)),
      }));
      return pageOf(services, query);
    },
    checkService({ params: { name } }) {
      const { settings, mediaServers, libraries } = config.current;
      const tautulli = name === "tautulli" && !instances().some((each) => each.name === name) && tautulliIn(settings);
      if (tautulli) return verdictOf(checkTautulli(tautulli, mediaServers));
      return verdictOf(checkService(named(name, instances(), "service"), libraries));
    },
    tryService({ body: { name, kind, settings } }) {
      const table = MEDIA_SERVER_KINDS.some((each) => each === kind) ? "mediaServers" : "arr";
      const layerOf = (values: unknown): Layer => ({
        values: { [table]: { [name]: values } },
        place: (path) => ["settings", ...path.slice(2).map(snakeCase)].join("."),
      });
      const given = (canonicalValues(layerOf({ ...settings, kind }))[table] as Record<string, unknown>)[name];
      const saved = instances().find((each) => each.name === name);
      const entry = resolveSettings([layerOf(unmasked(given, saved))])[table][name];
      const pathMap = { ...(table === "arr" && config.current.settings.pathMap), ...entry?.pathMap };
      const instance = { ...entry, name, kind, pathMap } as Instance;
      return verdictOf(checkService(instance, config.current.libraries));
    },
    registerWebhook({ params }) {
      const arr = connect(named(params.name, config.current.arrs.filter(isLibraryArr), "connected Sonarr or Radarr"));
      const done = (url: string): Check => ({ ok: true, message: `${arr.label} now sends its imports to ${url}.` });
      return verdictOf(registerWebhook(parts, arr).then(done));
    },
    async testAlerts() {
      const channels = channelsOf(config.current.settings.alerts);
      if (channels.length === 0)
        return { ok: false, ...msg`No alerts are set up; add an e-mail or a webhook under ${configTable("alerts")}.` };
      const alert = {
        event: "test" as const,
        title: "A test",
        message: "Alerts from playfit arrive here.",
        time: new Date().toISOString(),
      };
      const checks = await Promise.all(
        channels.map(({ name, send }) =>
          verdictOf(send(alert).then(() => ({ ok: true, message: `Sent by ${name}.` }))),
        ),
      );
      return { ok: checks.every(({ ok }) => ok), ...joinMessages(checks) };
    },
  };
}
