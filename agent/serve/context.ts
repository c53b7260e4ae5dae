import type { Tools } from "../../shared/pipeline/task.ts";
import type { AlertKind } from "../../shared/settings/services.ts";
import type { AgentConfig } from "../config/agent-config.ts";
import type { Records } from "../jobs/handover.ts";
import type { Job } from "../jobs/job.ts";
import type { Logger } from "../log/logger.ts";
import type { Lenders } from "../ocr/lenders.ts";
import type { Events } from "./events.ts";

/** What every part of a running agent shares. */
export type Context = Records & {
  /** It is replaced whole when settings are saved, so read it anew for each piece of work. */
  config: AgentConfig;
  tools: Tools;
  logger: Logger;
  events: Events;
  lenders: Lenders;
  stopping: AbortSignal;
  /** Whether files of this name are converted unattended. */
  accepts(path: string): boolean;
  alert(kind: AlertKind, title: string, message: string, job?: Job): void;
  wakeCourier(): void;
};
