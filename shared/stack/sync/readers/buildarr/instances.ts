import { distance } from "fastest-levenshtein";
import { mergeTrees } from "../../documents/merge.ts";
import { emptyTable } from "../../documents/tree.ts";
import { Value } from "../../documents/value.ts";
import { SYNCED_APPS, type SyncedApp, type SyncInstance } from "../../model.ts";
import { connectionText, readApiKey } from "../connection.ts";
import type { SyncSources } from "../sources.ts";
import { BUILDARR_MERGE, mergeIncludes } from "./includes.ts";
import { readSettings } from "./settings.ts";

const PORTS: Record<SyncedApp, number> = { sonarr: 8989, radarr: 7878 };
const ROOT_KEYS = [...SYNCED_APPS, "includes"] as const;
/** Other programs whose names look like a misspelt "radarr". */
const LOOK_ALIKES = ["bazarr", "lidarr", "readarr", "tdarr", "homarr"];
const INSTANCE_KEYS = ["hostname", "host", "port", "protocol", "url_base", "api_key", "settings"] as const;
/** The instance is asked for its version, and the image is for Buildarr's Compose files. */
const PASSED_OVER = ["version", "image"];

export async function readBuildarr(file: Value, sources: SyncSources): Promise<SyncInstance[]> {
  const root = Value.of(await mergeIncludes(file.tree ?? emptyTable(file.at), sources), sources.findings);
  // Any plugin can add a section, so only a near miss is a mistake.
  const unmanaged = root
    .entries()
    .map(({ key }) => key)
    .filter((key) => LOOK_ALIKES.includes(key) || ROOT_KEYS.every((known) => distance(key.toLowerCase(), known) > 2));
  const apps = root.fields(ROOT_KEYS, { unmanaged });

  const instances: SyncInstance[] = [];
  for (const app of SYNCED_APPS.filter((each) => apps[each].given)) {
    const section = apps[app];
    const named = section.fields([...INSTANCE_KEYS, "instances"], { passedOver: PASSED_OVER }).instances.entries();
    if (named.length === 0) instances.push(await readInstance(app, undefined, section, sources));
    for (const own of named) {
      const tree = section.tree && own.tree && mergeTrees(section.tree, own.tree, BUILDARR_MERGE);
      instances.push(await readInstance(app, own.key, new Value(tree, own.key, own.at, sources.findings), sources));
    }
  }
  return instances;
}

async function readInstance(
  app: SyncedApp,
  name: string | undefined,
  value: Value,
  sources: SyncSources,
): Promise<SyncInstance> {
  const fields = value.fields(INSTANCE_KEYS, { passedOver: [...PASSED_OVER, "instances"] });
  return {
    name,
    app,
    at: value.at,
    url: readAddress(app, name, value, fields, sources),
    apiKey: readApiKey(fields.api_key, sources),
    desired: await readSettings(fields.settings, sources.guide(app)),
  };
}

/** Buildarr's defaults fill in a partial address. With no part of one, playfit's settings give it. */
function readAddress(
  app: SyncedApp,
  name: string | undefined,
  instance: Value,
  fields: Record<(typeof INSTANCE_KEYS)[number], Value>,
  sources: SyncSources,
): string | undefined {
  const protocol = fields.protocol.oneOf(["http", "https"]);
  const parts = [fields.hostname.or(fields.host), fields.port, fields.url_base];
  const texts = parts.map((part) => connectionText(part, sources));
  const hasPlaceholder = parts.some((part, index) => part.text()?.trim() && texts[index] === undefined);
  if (hasPlaceholder || (!protocol && texts.every((text) => text === undefined))) return undefined;

  const [host = name ?? app, port = PORTS[app], base = ""] = texts;
  if (!/^\d+$/.test(String(port)) || Number(port) > 65535)
    return fields.port.problem('"port" must be a number up to 65535.');
  const bracketed = /^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(host) ? `[${host}]` : host;
  const url = `${protocol ?? "http"}://${bracketed}:${port}/${base.replace(/^\/+/, "")}`.replace(/(?<!\/)\/+$/, "");
  if (!host.includes("/") && URL.canParse(url)) return url;
  return (parts[0]?.given ? parts[0] : instance).problem(
    '"hostname" must be a name or an IP address, with no protocol and no port.',
  );
}
