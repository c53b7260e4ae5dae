import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Logger } from "../../base/log/logger.ts";
import type { Database } from "../../base/storage/database.ts";
import type { Alerts } from "../../integrations/alerts/alerts.ts";
import type { Outbox } from "../../integrations/services/outbox.ts";
import type { Libraries } from "../../library/libraries.ts";
import type { Dispatcher } from "../queue/dispatcher.ts";
import type { Intake } from "../queue/intake.ts";
import type { JobStore } from "../queue/job-store.ts";
import type { LinkNews } from "./link-news.ts";
import type { Places } from "./places.ts";
import type { VersionIndex } from "./version-index.ts";

export type KeeperNeeds = {
  config: LiveConfig;
  db: Database;
  tools: Tools;
  logger: Logger;
  alerts: Alerts;
  outbox: Outbox;
  libraries: Libraries;
  jobs: JobStore;
  dispatcher: Dispatcher;
  intake: Pick<Intake, "accepts" | "isNewArrival">;
  stopping: AbortSignal;
};

/** What the parts of the keeper share. */
export type Keeping = KeeperNeeds & { index: VersionIndex; places: Places; linkNews: LinkNews };
