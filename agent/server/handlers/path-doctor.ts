import type { PATH_ROUTES } from "../../../shared/api/path-doctor.ts";
import type { Agent } from "../../serve/agent.ts";
import type { Handlers } from "../handler.ts";

export function pathHandlers(_agent: Agent): Handlers<typeof PATH_ROUTES> {
  return {};
}
