import type * as z from "zod";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { configTable, inTerminal, key, msg } from "../../../shared/base/text/message.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import {
  ARR_KINDS,
  type ArrInstance,
  arrSchema,
  MEDIA_SERVER_KINDS,
  type MediaServerInstance,
  mediaServerSchema,
} from "../../../shared/plan/settings/services.ts";

export type ServiceInstances = { arrs: ArrInstance[]; mediaServers: MediaServerInstance[] };

export const hasServices = ({ arrs, mediaServers }: ServiceInstances): boolean => arrs.length + mediaServers.length > 0;

type Variables = Record<string, Record<string, string>>;

const ARR_VARIABLES: Variables = Object.fromEntries(
  ARR_KINDS.map((kind) => {
    const prefix = kind.toUpperCase();
    return [kind, { url: `${prefix}_BASE_URL`, apiKey: `${prefix}_API_KEY`, pathMap: `${prefix}_PATH_MAP` }];
  }),
);

const MEDIA_SERVER_VARIABLES: Variables = {
  plex: { url: "PLEX_URL", token: "PLEX_TOKEN", pathMap: "PLEX_PATH_MAP" },
  jellyfin: { url: "JELLYFIN_URL", token: "JELLYFIN_API_KEY", pathMap: "JELLYFIN_PATH_MAP" },
  emby: { url: "EMBY_URL", token: "EMBY_API_KEY", pathMap: "EMBY_PATH_MAP" },
};

/** The configured services. Variables make, or amend, the instance that is named after its kind. */
export function serviceInstances(settings: Settings): ServiceInstances {
  return { arrs: arrInstances(settings), mediaServers: mediaServerInstances(settings) };
}

export function mediaServerInstances(settings: Settings): MediaServerInstance[] {
  const plexFlags = { url: settings.plexUrl, token: settings.plexToken };
  const servers = amended(settings.mediaServers, mediaServerSchema, MEDIA_SERVER_VARIABLES, { plex: plexFlags });
  return withKinds("media_servers", MEDIA_SERVER_KINDS, servers);
}

export function arrInstances(settings: Settings): ArrInstance[] {
  const arrs = withKinds("arr", ARR_KINDS, amended(settings.arr, arrSchema, ARR_VARIABLES));
  for (const { name, kind, url, apiKey } of arrs) {
    if (Boolean(url) === Boolean(apiKey)) continue;
    const lacking = url ? "apiKey" : "url";
    const variable = name === kind ? ` or ${ARR_VARIABLES[kind]?.[lacking]}` : "";
    const message = msg`"${name}" needs both an address and a key; set ${key(lacking)} under ${configTable("arr", name)}${inTerminal(variable)}.`;
    throw new PlayfitError("usage", message);
  }
  // The calls to an Arr must map paths as its webhooks do.
  return arrs.map((arr) => ({ ...arr, pathMap: { ...settings.pathMap, ...arr.pathMap } }));
}

function amended<Entry extends object>(
  configured: Record<string, Entry>,
  schema: z.ZodType<Entry>,
  variables: Variables,
  flags: Record<string, Record<string, string | undefined>> = {},
): Record<string, Entry> {
  const entries = { ...configured };
  for (const [name, fields] of Object.entries(variables)) {
    const given = Object.entries(fields)
      .map(([field, variable]) => [field, flags[name]?.[field] ?? process.env[variable]])
      .filter(([, value]) => value);
    if (given.length === 0) continue;
    const values: Record<string, unknown> = { ...entries[name], ...Object.fromEntries(given) };
    const { data, error } = schema.safeParse(values);
    if (data) entries[name] = data;
    const [issue] = error?.issues ?? [];
    if (!issue) continue;
    const field = String(issue.path[0]);
    const problem = field in values ? issue.message : `It is not set, and ${name} needs both an address and a key.`;
    throw new PlayfitError("usage", `${fields[field]}: ${problem}`);
  }
  return entries;
}

export function withKinds<Kind extends string, Entry extends { kind?: Kind }>(
  group: string,
  kinds: readonly Kind[],
  entries: Record<string, Entry>,
): (Entry & { name: string; kind: Kind })[] {
  return Object.entries(entries).map(([name, entry]) => {
    const kind = entry.kind ?? kinds.find((each) => name.toLowerCase().includes(each));
    if (kind) return { ...entry, name, kind };
    const advice = inTerminal(`; add one of: kind = "${kinds.join('", "')}"`);
    throw new PlayfitError("usage", msg`${configTable(group, name)} needs a kind${advice}.`);
  });
}
