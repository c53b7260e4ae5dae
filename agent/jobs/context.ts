import type { Tools } from "../../shared/convert/pipeline/task.ts";
import type { AlertKind } from "../../shared/plan/settings/services.ts";
import type { AgentConfig } from "../base/config/agent-config.ts";
import type { Events } from "../base/events.ts";
import type { Logger } from "../base/log/logger.ts";
import type { Lenders } from "../engine/ocr/lenders.ts";
import type { Job } from "./job.ts";
import type { Records } from "./queue/handover.ts";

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
