import { type AgentClient, agentClient } from "../../../shared/api/client.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";

/** What a proxy answers while the agent behind it is down. */
const GATEWAY_ERRORS = [502, 503, 504];

/** A client for a page or a worker. `onSignedOut` hears that the session has ended. */
export function clientAt(base: string, onSignedOut?: () => void): AgentClient {
  return agentClient(base, async (url, init) => {
    try {
      const response = await fetch(url, init);
      const text = await response.text();
      if (GATEWAY_ERRORS.includes(response.status) && !text.startsWith("{")) throw new Error(response.statusText);
      if (response.status === 401) onSignedOut?.();
      return { ok: response.ok, status: response.status, text: async () => text };
    } catch (cause) {
      const message = "The agent does not answer; check the connection and that it is running, then try again.";
      throw new PlayfitError("service-unreachable", message, { cause });
    }
  });
}
