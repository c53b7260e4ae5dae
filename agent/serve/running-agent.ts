import { type AgentClient, agentClient } from "../../shared/api/client.ts";
import { PlayfitError } from "../../shared/errors.ts";
import { apiKeyOf } from "../auth/api-key.ts";
import { addressOf } from "../server/address.ts";
import type { Stack } from "../stack/stack.ts";

/** The agent of this home, from another process. It is looked for at each call, since it may start later. */
export function runningAgent({ config: { settings }, db, signal }: Stack): AgentClient {
  return agentClient("", async (path, init) => {
    const address = db.meta("address") ?? addressOf(settings, settings.port);
    const headers = { ...init.headers, "x-api-key": await apiKeyOf(settings) };
    return fetch(address + path, { ...init, headers, signal, redirect: "error" }).catch((cause: unknown) => {
      const message = `No agent answers at ${address}; start it with "playfit serve".`;
      throw new PlayfitError("service-unreachable", message, { cause });
    });
  });
}
