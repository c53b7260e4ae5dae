import * as z from "zod";
import { messageSchema, partsSchema } from "../base/text/message-schema.ts";
import { MAKERS } from "../convert/pipeline/making.ts";
import { REPACK_CONTAINERS } from "../convert/tidy/report.ts";
import { PLAY_METHODS } from "../plan/playback/play.ts";
import { LOSS_KINDS } from "../plan/settings/loss-kinds.ts";
import { planSchema, warningSchema } from "./plan.ts";
import { reviewSummarySchema } from "./reviews.ts";
import { LARGEST_PAGE, listOf, paging, type Route } from "./route.ts";

export const JOB_STATUSES = ["queued", "running", "done", "skipped", "failed", "cancelled", "undone"] as const;

/** Those that a path and its options are enough for. The others have routes of their own. */
export const FILM_KINDS = ["convert", "repack"] as const;
const JOB_KINDS = [...FILM_KINDS, "correct", "mux"] as const;

/** The option of each such kind, under its name. */
const kindOptions = {
  repack: z.enum(REPACK_CONTAINERS).optional().describe("For the kind repack: the new container, by default MKV."),
};

const time = z.iso.datetime();
const priority = z.number().int().min(-1000).max(1000).describe("A higher one goes first.");

const allowLoss = z
  .array(z.enum(LOSS_KINDS))
  .optional()
  .describe("Kinds of loss that this conversion may cause, beside those that the settings allow.");

const waitingSchema = messageSchema.extend({
  reason: z.enum(["window", "age", "linked", "playing", "low-disk", "offline", "locked", "worker", "writing"]),
});

/** What an upload or a mux shows of its job's troubles. */
export const troubleShape = {
  waiting: z.string().nullable().describe("What holds its job back."),
  waitingParts: partsSchema,
  error: z.string().nullable(),
  errorParts: partsSchema,
};

export const progressSchema = z.object({
  phase: z.enum(["ocr", "convert", "verify"]),
  fraction: z.number().optional().describe("From 0 to 1."),
  seconds: z.number().optional().describe("How much of the film is converted."),
  speed: z.number().optional().describe("Seconds of the film in a second of work."),
  secondsLeft: z.number().optional(),
});

export const jobSchema = z
  .object({
    id: z.string(),
    kind: z.enum(JOB_KINDS),
    ...kindOptions,
    destination: z.enum(["replace", "new-file", "download", "version"]),
    version: z.string().optional().describe("For the destination version: its name."),
    path: z.string().describe("The film. For a new file it is the output, and for an upload the sender's name."),
    status: z.enum(JOB_STATUSES),
    origin: z.enum(["api", "webhook", "catch-up", "scan", "playback"]),
    priority,
    allowLoss,
    plan: planSchema.nullable().describe("A mux shows its own at /api/v1/muxes/{id}."),
    output: z.string().nullable().describe("Where the result is now. It follows a rename."),
    sidecars: z.array(z.string()),
    madeBy: z.enum(MAKERS).optional().describe("Which way made the result. remux is playfit's own Matroska writer."),
    fallback: z.string().optional().describe("Why ffmpeg made a result that was planned for that writer."),
    warnings: z.array(warningSchema).describe("Beside the plan's own."),
    error: z.string().nullable(),
    errorParts: partsSchema,
    errorCode: z.string().nullable(),
    worker: z.string().nullable(),
    waiting: waitingSchema.nullable().describe("What holds the job back."),
    progress: progressSchema.nullable(),
    sizeBefore: z.number().nullable(),
    sizeAfter: z.number().nullable(),
    createdAt: time,
    startedAt: time.nullable(),
    finishedAt: time.nullable(),
    reviews: z.array(reviewSummarySchema).describe("The tracks in which OCR left cues in doubt."),
    corrects: z.string().optional().describe("The job whose subtitles this one rewrites inside the film."),
    undoable: z.boolean().describe("It is done, it has replaced a file, and that file can be brought back."),
    undoProblem: messageSchema.nullable().describe("Why a job that has replaced a file cannot be undone now."),
    nextPlay: z.enum(PLAY_METHODS).optional().describe("For a film that had been transcoded: how it played next."),
    tidied: z.array(z.string()).optional().describe("The subtitles that were copied out of Subs folders on import."),
    services: z
      .array(
        z.object({ name: z.string(), status: z.enum(["pending", "done", "failed"]), error: z.string().nullable() }),
      )
      .describe("How far each Arr and media server has been told."),
  })
  .meta({ id: "Job" });

export const pathSchema = z
  .string()
  .min(1)
  .max(4096)
  .refine((text) => !text.includes("\0"), "A path cannot hold a NUL character");

export const newJobSchema = z.object({
  path: pathSchema,
  kind: z.enum(FILM_KINDS).optional().describe("By default convert, or the kind whose option is given."),
  ...kindOptions,
  version: z.string().max(200).optional().describe("Make this version of the film, and leave the film as it is."),
  priority: priority.optional(),
  immediately: z.boolean().optional().describe("Ignore the daily window and the minimum age."),
  allowLoss,
});

const newJobsSchema = z.object({
  paths: z.array(pathSchema).min(1).max(LARGEST_PAGE),
  priority: priority.optional(),
  allowLoss,
});

export const queuedJobsSchema = z.object({
  jobs: z.array(z.string()).describe("Their ids."),
  refused: z.array(messageSchema.extend({ path: z.string() })),
});

const jobChangeSchema = z.object({ priority });

export const jobQuerySchema = paging.extend({
  status: z.enum(JOB_STATUSES).optional(),
  path: pathSchema.optional().describe("Only the history of this file."),
  stage: z
    .enum(["open", "finished", "to-review"])
    .optional()
    .describe("Open jobs come running first, then in the order of their turns. Finished ones come by their end."),
});

export const queueSchema = z.object({
  paused: z.boolean(),
  pausedBy: z.enum(["user", "low-disk", "damaged-database"]).nullable(),
  message: z.string().nullable().describe("Why the queue has paused by itself, or else what most jobs wait for."),
  waiting: z
    .array(waitingSchema.extend({ jobs: z.number() }))
    .describe("How many jobs wait for each reason, with the words of the first of them."),
  window: z.string().nullable(),
  counts: z.record(z.enum(JOB_STATUSES), z.number()),
});

export type JobJson = z.output<typeof jobSchema>;
export type JobStatus = JobJson["status"];
export type JobQuery = z.output<typeof jobQuerySchema>;
export type NewJob = z.output<typeof newJobSchema>;
export type NewJobs = z.output<typeof newJobsSchema>;
export type Waiting = z.output<typeof waitingSchema>;
export type QueueJson = z.output<typeof queueSchema>;
export type QueuedJobs = z.output<typeof queuedJobsSchema>;

const onJob = { method: "post", reply: jobSchema, errors: [404, 409] } as const;

export const JOB_ROUTES = {
  addJob: {
    method: "post",
    path: "/api/v1/jobs",
    summary: "Queue Job",
    description:
      "A file that is already queued or running gives its present job. A path outside the libraries gets 403.",
    body: newJobSchema,
    reply: jobSchema,
    statuses: [202],
    errors: [404, 409],
  },
  addJobs: {
    method: "post",
    path: "/api/v1/jobs/batch",
    summary: "Queue Jobs",
    description: "By default they go after imports, so that a whole library does not hold those up.",
    body: newJobsSchema,
    reply: queuedJobsSchema,
    statuses: [202],
  },
  jobs: { method: "get", path: "/api/v1/jobs", summary: "List Jobs", query: jobQuerySchema, reply: listOf(jobSchema) },
  job: { method: "get", path: "/api/v1/jobs/{id}", summary: "Get Job", reply: jobSchema, errors: [404] },
  changeJob: {
    ...onJob,
    method: "patch",
    path: "/api/v1/jobs/{id}",
    summary: "Change Priority",
    body: jobChangeSchema,
  },
  retryJob: {
    ...onJob,
    path: "/api/v1/jobs/{id}/retry",
    summary: "Retry Job",
    description: "Without `allowLoss`, a failed job keeps what it was allowed, and a cancelled or undone one does not.",
    body: z.object({ allowLoss }),
    isBodyOptional: true,
  },
  cancelJob: { ...onJob, path: "/api/v1/jobs/{id}/cancel", summary: "Cancel Job" },
  undoJob: { ...onJob, path: "/api/v1/jobs/{id}/undo", summary: "Undo Job" },
  queue: { method: "get", path: "/api/v1/queue", summary: "Get Queue", reply: queueSchema },
  pause: {
    method: "post",
    path: "/api/v1/queue/pause",
    summary: "Pause Queue",
    description: "Running jobs finish.",
    reply: queueSchema,
  },
  resume: {
    method: "post",
    path: "/api/v1/queue/resume",
    summary: "Resume Queue",
    description: "It also looks again at every job that is waiting for something.",
    reply: queueSchema,
  },
} as const satisfies Record<string, Route>;
