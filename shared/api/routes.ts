import { CHORE_ROUTES } from "./chores.ts";
import { JOB_ROUTES } from "./jobs.ts";
import { LIBRARY_ROUTES } from "./library.ts";
import { MUX_ROUTES } from "./mux.ts";
import { PATH_ROUTES } from "./path-doctor.ts";
import { PLAYBACK_REPORT_ROUTES, PLAYBACK_ROUTES } from "./playback.ts";
import { LEARNED_LIMIT_ROUTES, PLAYER_ROUTES, TEST_CLIP_ROUTES } from "./players.ts";
import { PRUNER_ROUTES } from "./pruner.ts";
import { REVIEW_ROUTES } from "./reviews.ts";
import { RULE_ROUTES } from "./rules.ts";
import { SERVICE_ROUTES } from "./services.ts";
import { SESSION_ROUTES } from "./session.ts";
import { STACK_ROUTES } from "./stack.ts";
import { SYNC_ROUTES } from "./sync.ts";
import { SYSTEM_ROUTES } from "./system.ts";
import { TOKEN_ROUTES } from "./tokens.ts";
import { TRASH_ROUTES } from "./trash.ts";
import { UPLOAD_ROUTES } from "./uploads.ts";
import { VERSION_OFFER_ROUTES, VERSION_PLACE_ROUTES, VERSION_ROUTES } from "./versions.ts";
import { WEBHOOK_ROUTES } from "./webhooks.ts";
import { WORKER_ROUTES } from "./workers.ts";
import { WORKFLOW_ROUTES } from "./workflows.ts";

export const ROUTE_GROUPS = {
  System: SYSTEM_ROUTES,
  Session: SESSION_ROUTES,
  Jobs: JOB_ROUTES,
  Trash: TRASH_ROUTES,
  Workers: WORKER_ROUTES,
  Library: LIBRARY_ROUTES,
  Versions: { ...VERSION_ROUTES, ...VERSION_PLACE_ROUTES, ...VERSION_OFFER_ROUTES },
  Playback: { ...PLAYBACK_ROUTES, ...PLAYBACK_REPORT_ROUTES },
  Players: { ...PLAYER_ROUTES, ...LEARNED_LIMIT_ROUTES, ...TEST_CLIP_ROUTES },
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

type Groups = typeof ROUTE_GROUPS;
/** A function that takes any one of the groups must take what has the routes of all. */
type Routes = { [Tag in keyof Groups]: (routes: Groups[Tag]) => void }[keyof Groups] extends (routes: infer All) => void
  ? All
  : never;

export const ROUTES: Routes = Object.assign({}, ...Object.values(ROUTE_GROUPS));
