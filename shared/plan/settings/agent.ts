import ipaddr from "ipaddr.js";
import * as z from "zod";
import { exclusionShape } from "./exclusions.ts";
import { pathShape } from "./path-doctor.ts";
import { playbackShape } from "./playback.ts";
import { device, policyShape } from "./policy.ts";
import { ruleShape } from "./rules.ts";
import { alertsSchema, arrSchema, mediaServerSchema, pathMap } from "./services.ts";
import { count, onByDefault, oneOf, optional, setting, several, toggle, unset } from "./setting.ts";
import { trashDays } from "./trash.ts";
import { byteSize, checkedText, choice, parsedBy, secret, text, webAddress } from "./values.ts";
import { AUTO_CONVERT, versionSchema } from "./versions.ts";
import { parseWindow } from "./window.ts";
import { workerShape } from "./workers.ts";
import { workflowShape } from "./workflows.ts";

const network = parsedBy((value) => {
  const [address = "", bits] = value.split("/");
  const whole = ipaddr.IPv4.isValidFourPartDecimal(address) || ipaddr.IPv6.isValid(address);
  if (whole && (bits === undefined || ipaddr.isValidCIDR(value))) return value;
  throw new Error(`"${value}" is not an address or a network. Write it like 192.168.1.20 or 172.18.0.0/16.`);
});

const urlBase = parsedBy((value) => {
  const base = value.replace(/^\/*/, "/").replace(/(?<!\/)\/+$/, "");
  if (/^(\/[\w~-][\w.~-]*)*$/.test(base)) return base;
  throw new Error(`"${value}" is not a URL base. Write it like /playfit.`);
});

const headerName = parsedBy((value) => {
  if (/^[\w-]+$/.test(value)) return value.toLowerCase();
  throw new Error(`"${value}" is not a header's name. Write it like Remote-User.`);
});

const hostName = parsedBy((value) => {
  if (/^[a-z\d]([a-z\d.-]*[a-z\d])?$/i.test(value) || ipaddr.IPv6.isValid(value)) return value.toLowerCase();
  throw new Error(`"${value}" is not a host's name or address. Write it like nas.lan or 192.168.1.20.`);
});

/** Clients compare it letter by letter, so a final slash stays. */
const issuer = text.refine((value) => webAddress.safeParse(value).success, "Write it like https://auth.example.org.");

export const HTTPS_MODES = ["off", "on", "only"] as const;

export const serverShape = {
  host: optional(text, "address", "the address to listen on (default: all)"),
  port: count("the port to listen on; 0 takes a free one", "port", 14_000, 0, 65_535),
  apiKey: secret.optional(),
  urlBase: setting(urlBase.default(""), { help: "the path under which a reverse proxy serves playfit", value: "path" }),
  publicUrl: optional(webAddress, "url", "the address at which others reach playfit"),
  https: optional(
    choice("value", HTTPS_MODES, { on: ["true", "yes", "1"], off: ["false", "no", "0"] }),
    HTTPS_MODES.join("|"),
    "on serves HTTPS beside HTTP on the same port; the default is off, or on with a certificate",
  ),
  tlsCert: optional(text, "file", "your own certificate, in PEM form; without it playfit makes one"),
  tlsKey: optional(text, "file", "its key"),
  tlsNames: several(hostName, "names", "more names and addresses for the certificate that playfit makes"),
  trustedNetworks: several(network, "networks", "callers that need no key"),
  trustedProxies: several(network, "networks", "reverse proxies, whose forwarding headers are believed"),
  proxyUserHeader: optional(headerName, "name", "the header in which a trusted proxy names a signed-in person"),
  oauthIssuer: optional(issuer, "url", "an issuer whose tokens MCP clients may use"),
  oauthAudience: optional(text, "name", "the audience that those tokens must name (default: the address of /mcp)"),
  oauthJwksUrl: optional(webAddress, "url", "the issuer's keys, if its metadata does not say where they are"),
};

/** What each library may set for itself, beside its devices and its policy. */
export const handlingShape = {
  autoConvert: oneOf(
    AUTO_CONVERT,
    "convert by itself: nothing, files that arrive from now on, all, or what a media server had to transcode",
  ),
  languagesFromArr: toggle("where no keep rule is set, keep the languages of the title's profile in Sonarr or Radarr"),
  minAgeMinutes: count("wait until a file has been unchanged for this long", "minutes", 0, 0, 525_600),
  waitWhileLinked: toggle("wait while a file has another hard link, as a seeding torrent does"),
  waitWhilePlaying: toggle("wait while a media server is playing the file"),
  tidySubs: toggle("on each import, copy the best subtitles out of Subs folders to beside the video"),
};

const folder = z.string("Give the library's folder.").trim().min(1, "Give the library's folder.");
const librarySchema = z.strictObject({
  path: folder,
  ...unset({ device, ...policyShape, ...exclusionShape, ...handlingShape, trashDays }),
});

/** A folder's name may hold a comma, so this is no comma list. */
const folders = (help: string, item: z.ZodType<string>): z.ZodDefault<z.ZodType<string[]>> =>
  setting(z.preprocess((input) => [input].flat(), z.array(item)).default([]), { help, value: "dir", repeatable: true });

export const libraryShape = {
  library: folders("a folder of films or series", folder),
  downloads: folders(
    "a folder of downloads, where an import's Subs folder may be read",
    text.pipe(z.string().min(1, "Give a folder.")),
  ),
  libraries: z.record(z.string(), librarySchema).default({}),
  versions: z.record(z.string(), versionSchema).default({}),
  ...handlingShape,
  watch: onByDefault(
    "with --no-watch, only the sweep notices changes",
    "with this off, only the sweep notices changes",
  ),
  sweepMinutes: count("how often every library is scanned; 0 for only at the start", "minutes", 360, 0, 20_160),
};

export const queueShape = {
  window: optional(checkedText(parseWindow), "times", "start work only from 01:00-06:00, say, or once a day at 02:00"),
  maxJobs: count("jobs at once that copy the picture", "count", 1, 1, 64),
  maxTranscodes: count("jobs at once that encode the picture", "count", 1, 1, 64),
  jobsPerGpu: count("of those, how many may share one GPU", "count", 2, 1, 64),
  nice: count("ffmpeg's priority, from 0 (normal) to 19 (lowest)", "level", 10, 0, 19),
  minFreeSpace: optional(
    byteSize,
    "size",
    "pause where a job would leave less than this (default: 1GB, or 5% of a small disk)",
  ),
  historyDays: count("how long finished jobs are listed", "days", 365, 1, 36_500),
};

export const SYNC_MODES = ["alert", "apply", "manual"] as const;

export const syncShape = {
  syncFile: optional(text, "file", "a playfit, Recyclarr or Buildarr file that describes Sonarr and Radarr"),
  syncMode: oneOf(SYNC_MODES, "when an Arr differs from that file: alert, apply the file, or do not look"),
  syncHours: count("how often to look", "hours", 24, 1, 720),
};

export const LOG_LEVELS = ["debug", "info", "warn", "error"] as const;

export const logShape = {
  logLevel: setting(choice("level", LOG_LEVELS, { warn: ["warning"], error: ["critical"] }).default("info"), {
    help: "debug, info (the default), warn or error",
    value: "level",
  }),
  logging: onByDefault("--no-logging writes no log at all", "with this off, no log is written at all"),
  logConsole: onByDefault("log to stderr"),
  logFile: onByDefault("log to a file a day in PLAYFIT_HOME/logs", "log to a file a day in the agent's home"),
  logDays: count("how long log files are kept", "days", 30, 1, 36_500),
};

/** The settings that only `serve` reads. */
export const agentShape = {
  ...serverShape,
  ...libraryShape,
  ...queueShape,
  ...workerShape,
  ...syncShape,
  ...workflowShape,
  ...ruleShape,
  ...pathShape,
  ...playbackShape,
  ...logShape,
  arr: z.record(z.string(), arrSchema).default({}),
  mediaServers: z.record(z.string(), mediaServerSchema).default({}),
  plexUrl: optional(webAddress, "url", "a Plex server to refresh after each job"),
  plexToken: optional(secret, "token", "that server's token"),
  pathMap,
  alerts: alertsSchema.optional(),
};

/** Not set over HTTP: they run programs, name files outside the libraries, decide who gets in, or are read only at the start. */
export const MACHINE_SETTINGS = [
  "ffmpeg",
  "nice",
  "workDir",
  "ocrExternalCommand",
  "ocrModel",
  "ocrDictionary",
  "plexUrl",
  "plexToken",
  "downloads",
  "syncFile",
  "rulesFile",
  "redisUrl",
  "workerName",
  ...Object.keys(serverShape),
];
