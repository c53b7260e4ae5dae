import { isIPv6 } from "node:net";
import type { Settings } from "../../../shared/plan/settings/schema.ts";

/** Filled in once the agent listens. `authority` signed its certificate, where it made that itself. */
export type Endpoint = { port: number; authority?: string };

export const isEveryAddress = (host: string | undefined): boolean => !host || host === "0.0.0.0" || host === "::";

/** Where the agent is reached, with its URL base and no final slash. */
export function addressOf({ publicUrl, host = "", urlBase, https }: Settings, port: number): string {
  if (publicUrl) return publicUrl.endsWith(urlBase) ? publicUrl : publicUrl + urlBase;
  const name = isEveryAddress(host) ? "localhost" : isIPv6(host) ? `[${host}]` : host;
  return `${https === "only" ? "https" : "http"}://${name}:${port}${urlBase}`;
}

/** Some proxies take the base off and some leave it on, so both are served. */
export function withoutBase(path: string, urlBase: string): string {
  return path === urlBase || path.startsWith(`${urlBase}/`) ? path.slice(urlBase.length) || "/" : path;
}
