import type { WORKFLOW_ROUTES } from "../../../shared/api/workflows.ts";
import type { Agent } from "../../serve/agent.ts";
import type { Handlers } from "../handler.ts";

export function workflowHandlers(_agent: Agent): Handlers<typeof WORKFLOW_ROUTES> {
  return {};
}
