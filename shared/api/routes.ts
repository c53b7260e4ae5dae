import * as z from "zod";
import { webhookSchema } from "../arr/events.ts";
import { choreReportSchema, choreSchema, containerChoreSchema, subsChoreSchema } from "./chores.ts";
import { eventSchema } from "./events.ts";
import {
  jobChangeSchema,
  jobQuerySchema,
  jobSchema,
  newJobSchema,
  newJobsSchema,
  pathSchema,
  queuedJobsSchema,
  queueSchema,
} from "./jobs.ts";
import { ocrRequestSchema } from "./lending.ts";
import {
  fileQuerySchema,
  libraryFileSchema,
  libraryRulesSchema,
  librarySummarySchema,
  probeChangesSchema,
  probePageSchema,
  probeQuerySchema,
} from "./library.ts";
import { MUX_ROUTES } from "./mux.ts";
import { PATH_ROUTES } from "./path-doctor.ts";
import { prunerStatusSchema, webhookReplySchema } from "./pruner.ts";
import { correctionsSchema, reviewSchema, rewriteSchema } from "./reviews.ts";
import { listOf, paging, type Route } from "./route.ts";
import { RULE_ROUTES } from "./rules.ts";
import { STACK_ROUTES } from "./stack.ts";
import { SYNC_ROUTES } from "./sync.ts";
import {
  checkSchema,
  hardwareSchema,
  healthSchema,
  httpsSchema,
  logPageSchema,
  logQuerySchema,
  passwordSchema,
  serviceSchema,
  serviceTrialSchema,
  sessionSchema,
  settingsChangeSchema,
  settingsViewSchema,
} from "./system.ts";
import { TOKEN_ROUTES } from "./tokens.ts";
import { newUploadSchema, partQuerySchema, uploadSchema } from "./uploads.ts";
import { WORKER_ROUTES } from "./workers.ts";
import { WORKFLOW_ROUTES } from "./workflows.ts";

export const SYSTEM_ROUTES = {
  health: { method: "get", path: "/api/v1/health", summary: "Check Health", access: "public", reply: healthSchema },
  openapi: { method: "get", path: "/api/v1/openapi.json", summary: "Get This Document", reply: z.looseObject({}) },
  events: {
    method: "get",
    path: "/api/v1/events",
    summary: "Follow Events",
    description: "A WebSocket. Each message is one of these objects; the first two give the queue and the library.",
    reply: eventSchema,
    statuses: [101],
    errors: [400],
  },
  lend: {
    method: "get",
    path: "/api/v1/lend",
    summary: "Lend OCR",
    description:
      'A WebSocket. Send { "offer": { "gpu", "models" } }, then answer each of these with { "id", "answer" }: the words of each image.',
    reply: ocrRequestSchema,
    statuses: [101],
    errors: [400],
  },
  hardware: { method: "get", path: "/api/v1/hardware", summary: "Try Hardware", reply: hardwareSchema },
  https: { method: "get", path: "/api/v1/https", summary: "Get HTTPS State", reply: httpsSchema },
  logs: { method: "get", path: "/api/v1/logs", summary: "Read Log", query: logQuerySchema, reply: logPageSchema },
  settings: { method: "get", path: "/api/v1/settings", summary: "Get Settings", reply: settingsViewSchema },
  saveSettings: {
    method: "patch",
    path: "/api/v1/settings",
    summary: "Save Settings",
    description:
      "They apply at once. Libraries need a signed-in person. Programs, files and access cannot be set here.",
    body: settingsChangeSchema,
    reply: settingsViewSchema,
  },
} as const satisfies Record<string, Route>;

const session = { path: "/api/v1/session", access: "public", reply: sessionSchema } as const;

export const SESSION_ROUTES = {
  session: { ...session, method: "get", summary: "Get Session" },
  signIn: {
    ...session,
    method: "post",
    summary: "Sign In",
    body: z.object({ password: z.string().max(1024) }),
    errors: [401, 429],
  },
  signOut: { ...session, method: "delete", summary: "Sign Out" },
  setPassword: {
    ...session,
    method: "post",
    path: "/api/v1/password",
    summary: "Set Password",
    description: "Takes the token of a one-time link, or the current password. Every other session ends.",
    body: z.object({
      password: passwordSchema,
      token: z.string().max(200).optional(),
      current: z.string().max(1024).optional(),
    }),
    errors: [401, 429],
  },
} as const satisfies Record<string, Route>;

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
    errors: [404],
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
  retryJob: { ...onJob, path: "/api/v1/jobs/{id}/retry", summary: "Retry Job" },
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

export const LIBRARY_ROUTES = {
  library: { method: "get", path: "/api/v1/library", summary: "Get Library", reply: librarySummarySchema },
  scan: {
    method: "post",
    path: "/api/v1/library/scan",
    summary: "Start Scan",
    reply: librarySummarySchema,
    statuses: [202],
  },
  files: {
    method: "get",
    path: "/api/v1/library/files",
    summary: "List Files",
    query: fileQuerySchema,
    reply: listOf(libraryFileSchema),
  },
  probes: {
    method: "get",
    path: "/api/v1/library/probes",
    summary: "List Probes",
    query: probeQuerySchema,
    reply: probePageSchema,
    isLarge: true,
  },
  probeChanges: {
    method: "get",
    path: "/api/v1/library/changes",
    summary: "List Changed Probes",
    query: z.object({ cursor: z.string().max(100).default("") }),
    reply: probeChangesSchema,
    isLarge: true,
  },
  libraryRules: {
    method: "get",
    path: "/api/v1/library/rules",
    summary: "List Library Rules",
    query: paging,
    reply: listOf(libraryRulesSchema),
    isLarge: true,
  },
  checkFolder: {
    method: "post",
    path: "/api/v1/library/check",
    summary: "Check Folder",
    description: "Whether it would do as a library. It needs a signed-in person.",
    body: z.object({ path: pathSchema }),
    reply: checkSchema,
  },
} as const satisfies Record<string, Route>;

const chore = { method: "post", reply: choreReportSchema, isLarge: true, errors: [404] } as const;

export const CHORE_ROUTES = {
  tidyContainer: {
    ...chore,
    path: "/api/v1/tidy/container",
    summary: "Change Containers",
    description: "It queues a job for each file that needs no encoding and loses no track, and reports the others.",
    body: containerChoreSchema,
  },
  tidySubs: { ...chore, path: "/api/v1/tidy/subs", summary: "Copy Subtitles", body: subsChoreSchema },
  tidyParts: { ...chore, path: "/api/v1/tidy/parts", summary: "Place Parts Files", body: choreSchema },
} as const satisfies Record<string, Route>;

const onReview = { path: "/api/v1/jobs/{id}/reviews/{stream}", errors: [404, 409] } as const;

export const REVIEW_ROUTES = {
  review: { ...onReview, method: "get", summary: "Get Reading", reply: reviewSchema, isLarge: true },
  correct: {
    ...onReview,
    method: "put",
    summary: "Correct Subtitles",
    description:
      "These replace any earlier corrections. A sidecar is rewritten at once, and text inside the film by a job.",
    body: correctionsSchema,
    reply: rewriteSchema,
  },
} as const satisfies Record<string, Route>;

const onUpload = { path: "/api/v1/uploads/{id}", reply: uploadSchema, errors: [404, 409] } as const;

export const UPLOAD_ROUTES = {
  addUpload: {
    ...onUpload,
    method: "post",
    path: "/api/v1/uploads",
    summary: "Start Upload",
    body: newUploadSchema,
    errors: [409],
  },
  sendPart: {
    ...onUpload,
    method: "put",
    summary: "Send Part",
    description: "Up to 5 MB of the file. The last part starts the conversion.",
    query: partQuerySchema,
    body: z.unknown(),
    bodyType: "bytes",
    parsesBody: true,
  },
  upload: { ...onUpload, method: "get", summary: "Get Upload" },
  uploadFile: {
    ...onUpload,
    method: "get",
    path: "/api/v1/uploads/{id}/files/{number}",
    summary: "Download Result",
    reply: z.unknown(),
    replyType: "file",
    statuses: [200, 206],
  },
  removeUpload: {
    ...onUpload,
    method: "delete",
    summary: "Remove Upload",
    description: "It also cancels the conversion.",
  },
} as const satisfies Record<string, Route>;

const onService = { method: "post", reply: checkSchema, errors: [404] } as const;

export const SERVICE_ROUTES = {
  services: {
    method: "get",
    path: "/api/v1/services",
    summary: "List Services",
    query: paging,
    reply: listOf(serviceSchema),
  },
  checkService: { ...onService, path: "/api/v1/services/{name}/check", summary: "Check Service" },
  tryService: {
    method: "post",
    path: "/api/v1/services/check",
    summary: "Check Unsaved Service",
    body: serviceTrialSchema,
    reply: checkSchema,
  },
  registerWebhook: { ...onService, path: "/api/v1/services/{name}/webhook", summary: "Register Webhook" },
  testAlerts: { method: "post", path: "/api/v1/alerts/test", summary: "Send Test Alert", reply: checkSchema },
} as const satisfies Record<string, Route>;

const hook = {
  summary: "Receive Arr Event",
  description: "Any well-formed event gets a 2xx. A path that cannot be used becomes a failed job.",
  access: "webhook",
  query: z.object({ instance: z.string().optional().describe("The sender's name in the config.") }),
  body: webhookSchema,
  parsesBody: true,
} as const;
const asPruner = {
  ...hook,
  path: "/webhook",
  reply: webhookReplySchema,
  statuses: [202, 200],
  prunerErrors: true,
} as const;
const asStriparr = { ...hook, path: "/", reply: z.literal("OK"), replyType: "text" } as const;

export const WEBHOOK_ROUTES = {
  webhook: { ...asPruner, method: "post" },
  webhookByPut: { ...asPruner, method: "put" },
  rootWebhook: { ...asStriparr, method: "post" },
  rootWebhookByPut: { ...asStriparr, method: "put" },
  scriptEvent: {
    ...asPruner,
    method: "post",
    path: "/webhook/script",
    summary: "Receive Script Variables",
    body: z.record(z.string(), z.string()),
    bodyType: "form",
  },
} as const satisfies Record<string, Route>;

const ok = z.object({ status: z.literal("ok") });

export const PRUNER_ROUTES = {
  prunerStatus: {
    method: "get",
    path: "/api/status",
    summary: "Get Pruner Status",
    reply: prunerStatusSchema,
    prunerErrors: true,
  },
  prunerRetry: {
    method: "post",
    path: "/api/retry/{id}",
    summary: "Retry Pruner Entry",
    reply: ok.extend({ message: z.string() }),
    errors: [404],
    prunerErrors: true,
  },
  prunerClear: {
    method: "delete",
    path: "/api/queue",
    summary: "Clear Finished Jobs",
    description: "They leave the lists. Their originals stay in the trash, and can still be brought back.",
    reply: ok.extend({ cleared: z.number() }),
    prunerErrors: true,
  },
} as const satisfies Record<string, Route>;

export const ROUTE_GROUPS = {
  System: SYSTEM_ROUTES,
  Session: SESSION_ROUTES,
  Jobs: JOB_ROUTES,
  Workers: WORKER_ROUTES,
  Library: LIBRARY_ROUTES,
  Chores: CHORE_ROUTES,
  Workbench: MUX_ROUTES,
  Reviews: REVIEW_ROUTES,
  Uploads: UPLOAD_ROUTES,
  Services: SERVICE_ROUTES,
  Sync: SYNC_ROUTES,
  Workflows: WORKFLOW_ROUTES,
  Rules: RULE_ROUTES,
  Paths: PATH_ROUTES,
  Upkeep: STACK_ROUTES,
  Tokens: TOKEN_ROUTES,
  Webhooks: WEBHOOK_ROUTES,
  "subtitle-pruner": PRUNER_ROUTES,
};

export const ROUTES = {
  ...SYSTEM_ROUTES,
  ...SESSION_ROUTES,
  ...JOB_ROUTES,
  ...WORKER_ROUTES,
  ...LIBRARY_ROUTES,
  ...CHORE_ROUTES,
  ...MUX_ROUTES,
  ...REVIEW_ROUTES,
  ...UPLOAD_ROUTES,
  ...SERVICE_ROUTES,
  ...SYNC_ROUTES,
  ...WORKFLOW_ROUTES,
  ...RULE_ROUTES,
  ...PATH_ROUTES,
  ...STACK_ROUTES,
  ...TOKEN_ROUTES,
  ...WEBHOOK_ROUTES,
  ...PRUNER_ROUTES,
};
