import * as z from "zod";
import { HTTPS_MODES, LOG_LEVELS } from "../settings/agent.ts";
import { ARR_KINDS, MEDIA_SERVER_KINDS } from "../settings/services.ts";
import { listOf, paging } from "./route.ts";

export const healthSchema = z.object({ status: z.literal("ok"), version: z.string() });

export const logEntrySchema = z.object({
  timestamp: z.string(),
  level: z.enum(["DEBUG", "INFO", "WARN", "ERROR"]),
  message: z.string(),
  source: z.string(),
  meta: z.record(z.string(), z.unknown()).optional(),
});

export const logQuerySchema = paging.extend({
  day: z.iso.date().optional().describe("In UTC. The default is the latest day that has a log."),
  level: z.enum(LOG_LEVELS).optional().describe("The least severe level to list."),
  search: z.string().max(200).optional(),
});

export const logPageSchema = listOf(logEntrySchema).extend({ days: z.array(z.string()) });

const values = z.record(z.string(), z.unknown());

export const settingsViewSchema = z.object({
  values: values.describe("Every setting in force. Secrets read as ********."),
  saved: values.describe("Those that were saved through this API."),
  fixedBy: z
    .record(z.string(), z.enum(["flag", "variable", "config"]))
    .describe("Those that are set in a place that outranks this API."),
  locked: z.array(z.string()).describe("Those that this API can never set."),
});

export const settingsChangeSchema = values.describe("Settings to save. Null removes one; ******** keeps a secret.");

export const serviceSchema = z.object({
  name: z.string(),
  kind: z.enum([...ARR_KINDS, ...MEDIA_SERVER_KINDS]),
  url: z.string().nullable(),
  waiting: z.number().describe("How many changes it has yet to be told of."),
  error: z.string().nullable(),
});

export const serviceTrialSchema = z.object({
  name: z.string().min(1).max(100),
  kind: z.enum([...ARR_KINDS, ...MEDIA_SERVER_KINDS]),
  settings: values.describe(
    "Its table, as in the config. ******** stands for the secret of a service of this name and address.",
  ),
});

export const hardwareSchema = z.object({
  ffmpeg: z.object({ kind: z.enum(["native", "wasm"]), version: z.string() }),
  cores: z.number(),
  memory: z.number(),
  encoders: z.array(
    z.object({
      name: z.string(),
      family: z.string(),
      device: z.string().optional(),
      present: z.boolean().describe("This ffmpeg has it."),
      available: z.boolean().describe("Its trial encode worked."),
      problem: z.string().optional(),
    }),
  ),
  abilities: z.array(z.object({ name: z.enum(["encode-h264", "encode-hevc", "tone-map"]), available: z.boolean() })),
});

export const httpsSchema = z.object({
  mode: z.enum(HTTPS_MODES),
  authority: z.string().nullable().describe("Where playfit made the certificate: the one that signed it, in PEM form."),
});

export const checkSchema = z.object({ ok: z.boolean(), message: z.string() });

export const sessionSchema = z.object({
  signedIn: z.boolean(),
  by: z.enum(["key", "session", "proxy", "network"]).nullable(),
  hasPassword: z.boolean(),
});

export const passwordSchema = z.string().min(8, "Use at least 8 characters").max(1024);

export type LogEntry = z.output<typeof logEntrySchema>;
export type LogQuery = z.output<typeof logQuerySchema>;
export type SettingsView = z.output<typeof settingsViewSchema>;
export type ServiceJson = z.output<typeof serviceSchema>;
export type Check = z.output<typeof checkSchema>;
export type SessionJson = z.output<typeof sessionSchema>;
export type Hardware = z.output<typeof hardwareSchema>;
