import { PlayfitError } from "../../shared/base/errors.ts";
import { print, printJson } from "../base/log/terminal.ts";
import { localAddress } from "../server/http/local-address.ts";
import type { CommonOptions } from "./options.ts";

export async function pingCommand({ json }: CommonOptions): Promise<number> {
  const url = await localAddress();
  const options = { redirect: "manual", signal: AbortSignal.timeout(10_000) } as const;
  const response = url ? await fetch(`${url}/api/v1/health`, options).catch(() => undefined) : undefined;
  // An agent that serves only HTTPS answers with a redirect.
  if (!response || response.status >= 400)
    throw new PlayfitError("service-unreachable", 'No agent of this home answers; start it with "playfit serve".');
  if (json) printJson({ status: "ready", url });
  else print(`The agent answers at ${url}.`);
  return 0;
}
