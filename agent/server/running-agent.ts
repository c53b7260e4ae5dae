import { type AgentClient, agentClient, errorFrom } from "../../shared/api/client.ts";
import { PlayfitError } from "../../shared/base/errors.ts";
import type { StackContext } from "../stack/context.ts";
import { apiKeyOf } from "./auth/api-key.ts";
import { localAddress, noAgent } from "./http/local-address.ts";

/** The agent of this home, from another process. It is looked for at each call, since it may start later. */
export function runningAgent({ config: { settings }, db, signal }: StackContext): AgentClient {
  return agentClient("", async (path, init) => {
    const address = settings.https === "only" ? db.meta("address") : await localAddress();
    if (!address) throw noAgent();
    const headers = { ...init.headers, "x-api-key": await apiKeyOf(settings) };
    const response = await fetch(address + path, { ...init, headers, signal, redirect: "error" }).catch((cause) => {
      throw noAgent(cause);
    });
    if (response.ok) return response;
    if (response.status === 401)
      throw new PlayfitError("unauthorized", "The agent has another key; set PLAYFIT_API_KEY here as it is there.");
    throw errorFrom(response.status, await response.text());
  });
}
