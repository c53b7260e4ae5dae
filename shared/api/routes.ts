import { CHORE_ROUTES } from "./chores.ts";
import { JOB_ROUTES } from "./jobs.ts";
import { LIBRARY_ROUTES } from "./library.ts";
import { MUX_ROUTES } from "./mux.ts";
import { PATH_ROUTES } from "./path-doctor.ts";
import { PRUNER_ROUTES } from "./pruner.ts";
import { REVIEW_ROUTES } from "./reviews.ts";
import { RULE_ROUTES } from "./rules.ts";
import { SERVICE_ROUTES } from "./services.ts";
import { SESSION_ROUTES } from "./session.ts";
import { STACK_ROUTES } from "./stack.ts";
import { SYNC_ROUTES } from "./sync.ts";
import { SYSTEM_ROUTES } from "./system.ts";
import { TOKEN_ROUTES } from "./tokens.ts";
import { UPLOAD_ROUTES } from "./uploads.ts";
import { WEBHOOK_ROUTES } from "./webhooks.ts";
import { WORKER_ROUTES } from "./workers.ts";
import { WORKFLOW_ROUTES } from "./workflows.ts";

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
