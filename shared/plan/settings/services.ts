import * as z from "zod";
import { type PathMap, parsePathMap } from "../../base/paths/path-map.ts";
import { choice, list, numberFrom, parsedBy, secret, text, webAddress, yesOrNo } from "./values.ts";

export const ARR_KINDS = ["sonarr", "radarr", "prowlarr"] as const;
export const MEDIA_SERVER_KINDS = ["plex", "jellyfin", "emby"] as const;
export const ALERT_KINDS = [
  "job-failed",
  "job-done",
  "quality-lowered",
  "low-disk",
  "library-offline",
  "version-problem",
  "original-changed",
  "database-damaged",
  "service-failed",
  "sync-drift",
  "sync-failed",
  "upkeep-failed",
  "import-failed",
] as const;

export type ArrKind = (typeof ARR_KINDS)[number];
export type MediaServerKind = (typeof MEDIA_SERVER_KINDS)[number];
export type AlertKind = (typeof ALERT_KINDS)[number];

export const SERVICE_NAMES: Record<ArrKind | MediaServerKind, string> = {
  sonarr: "Sonarr",
  radarr: "Radarr",
  prowlarr: "Prowlarr",
  plex: "Plex",
  jellyfin: "Jellyfin",
  emby: "Emby",
};

export const labelOf = ({ name, kind }: { name: string; kind: ArrKind | MediaServerKind }): string =>
  name.toLowerCase() === kind ? SERVICE_NAMES[kind] : `${SERVICE_NAMES[kind]} "${name}"`;

/** A table of their folder = our folder, or the text `theirs=ours,theirs=ours`. */
export const pathMap: z.ZodType<PathMap> = z
  .unknown()
  .transform((input, context) => {
    const parsed = parsePathMap(input);
    if (parsed) return parsed;
    const message = `Map each whole path of theirs to one here, like { "/tv" = "/mnt/tv" } or "/tv=/mnt/tv".`;
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  })
  .default({});

/** Where `kind` is left out, the table's name gives it. */
export const arrSchema = z.strictObject({
  kind: choice("kind", ARR_KINDS).optional(),
  url: webAddress.optional(),
  apiKey: secret.optional(),
  pathMap,
  registerWebhook: yesOrNo.default(false),
  catchUp: yesOrNo.default(true),
  rename: yesOrNo.default(false),
});

export const mediaServerSchema = z.strictObject({
  kind: choice("kind", MEDIA_SERVER_KINDS).optional(),
  url: webAddress,
  token: secret,
  pathMap,
});

const address = parsedBy((value) => {
  if (/^[^\p{Cc}][^\p{Cc}@]*@[^\p{Cc}]+$/u.test(value)) return value;
  throw new Error(`"${value}" is not an e-mail address.`);
});

const emailSchema = z.strictObject({
  to: list(address),
  from: address,
  host: text,
  port: numberFrom(1, 65_535).default(25),
  /** `auto` is TLS on port 465, and elsewhere STARTTLS where the server offers it. */
  security: choice("security", ["auto", "tls", "starttls", "none"]).default("auto"),
  user: text.optional(),
  password: z.string().optional(),
});

export const alertsSchema = z.strictObject({
  on: list(choice("alert", ALERT_KINDS)).default(ALERT_KINDS.filter((kind) => kind !== "job-done")),
  email: emailSchema.optional(),
  webhook: webAddress.optional(),
});

export type ArrInstance = z.output<typeof arrSchema> & { name: string; kind: ArrKind };
export type MediaServerInstance = z.output<typeof mediaServerSchema> & { name: string; kind: MediaServerKind };
export type EmailSettings = z.output<typeof emailSchema>;
