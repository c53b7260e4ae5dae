import * as z from "zod";
import { messageSchema } from "../base/text/message-schema.ts";
import { PLAN_ACTIONS } from "../plan/planner/plan.ts";
import { PLAY_METHODS, playSchema } from "../plan/playback/play.ts";
import { LOSS_KINDS } from "../plan/settings/loss-kinds.ts";
import { pathSchema, queuedJobsSchema } from "./jobs.ts";
import { LARGEST_PAGE, listOf, paging, type Route } from "./route.ts";

const days = z.coerce.number().int().min(1).max(36_500);

export const playQuerySchema = paging.extend({
  player: z.string().max(200).optional(),
  method: z.enum(PLAY_METHODS).optional(),
  path: pathSchema.optional().describe("Only plays of this file and of its versions."),
  days: days.optional(),
});

export const reportQuerySchema = z.object({ days: days.default(30).describe("How many days, with today.") });

const tally = z.object({
  plays: z.number(),
  direct: z.number(),
  remux: z.number(),
  transcode: z.number(),
  logged: z.number().describe("Known only from transcode logs, and so left out of the counts above."),
});

const fixSchema = z.object({
  path: z.string().describe("The original."),
  version: z.string().nullable().describe("The version to make. Null for a change in place."),
  action: z.enum(PLAN_ACTIONS),
  losses: z.array(z.enum(LOSS_KINDS)).describe("What the original would lose. A version costs it nothing."),
  saves: z.number().describe("The plays on record that would have been direct."),
  plays: z.number().describe("The plays that it is about. Where nothing would help, it saves none of them."),
  players: z.array(z.string()).describe("Their names."),
  causes: z.array(z.string()),
  problem: messageSchema.nullable().describe("Why it cannot be queued as the settings are."),
  job: z.string().nullable().describe("Its job, while that is in the queue."),
});

const fixedSchema = z.object({
  path: z.string(),
  job: z.string(),
  at: z.iso.datetime(),
  next: z.enum(PLAY_METHODS).nullable().describe("How it played next. Null until it has."),
  version: z.string().nullable(),
  player: z.string().nullable().describe("The name of the player of that play."),
  causes: z.array(z.string()).describe("Why that play was still not direct."),
  choseOriginal: z.boolean().describe("The fix is a version, and that play was of the original."),
});

const suggestionSchema = z.object({
  player: z.string(),
  name: z.string(),
  message: z.string(),
  maxTotalBitrate: z.number().describe("The rate of a version that would suit its line."),
  plays: z.number(),
});

const sourceSchema = z.object({ name: z.string(), readAt: z.iso.datetime().nullable(), error: z.string().nullable() });

export const playbackReportSchema = tally.extend({
  recording: z.boolean(),
  sources: z.array(sourceSchema).describe("The media servers and Tautulli, and how the last reading of each went."),
  days: z.array(tally.extend({ day: z.iso.date() })),
  players: z.array(tally.extend({ player: z.string(), name: z.string() })),
  causes: z.array(z.object({ cause: z.string(), plays: z.number() })),
  fixes: z.array(fixSchema).describe("The one that would have saved most comes first."),
  moreFilms: z.number().describe("Films with fewer transcodes, which the list has no room for."),
  fixed: z.array(fixedSchema).describe("The latest comes first."),
  suggestions: z.array(suggestionSchema),
});

export type PlayQuery = z.output<typeof playQuerySchema>;
export type PlaybackReport = z.output<typeof playbackReportSchema>;
export type PlaybackFix = z.output<typeof fixSchema>;
export type PlaybackSource = z.output<typeof sourceSchema>;

export const PLAYBACK_ROUTES = {
  playback: {
    method: "get",
    path: "/api/v1/playback",
    summary: "List Playbacks",
    description: "The latest comes first.",
    query: playQuerySchema,
    reply: listOf(playSchema),
  },
  forgetPlayback: {
    method: "delete",
    path: "/api/v1/playback",
    summary: "Delete The Record",
    reply: z.object({ removed: z.number() }),
  },
  readPastPlayback: {
    method: "post",
    path: "/api/v1/playback/import",
    summary: "Read The Past",
    description: "From Tautulli and from Jellyfin's logs. The agent also does so by itself.",
    reply: z.object({ added: z.number(), sources: z.array(sourceSchema) }),
    errors: [409],
  },
} as const satisfies Record<string, Route>;

export const PLAYBACK_REPORT_ROUTES = {
  playbackReport: {
    method: "get",
    path: "/api/v1/playback/report",
    summary: "Get Playback Report",
    query: reportQuerySchema,
    reply: playbackReportSchema,
  },
  queueFixes: {
    method: "post",
    path: "/api/v1/playback/fixes",
    summary: "Queue Fixes",
    description:
      "Those of the report that have no problem, in its order. A film that is named and has none such is refused.",
    body: reportQuerySchema.extend({
      paths: z.array(pathSchema).max(LARGEST_PAGE).optional(),
      version: z
        .string()
        .max(200)
        .nullable()
        .optional()
        .describe("Only the fixes that make this version, or with null those in place."),
    }),
    isBodyOptional: true,
    reply: queuedJobsSchema,
    statuses: [202],
  },
} as const satisfies Record<string, Route>;
