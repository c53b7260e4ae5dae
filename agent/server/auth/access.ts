import { isIP } from "node:net";
import { parse } from "hono/utils/cookie";
import { SECURE_SESSION_COOKIE, SESSION_COOKIE } from "../../../shared/api/openapi.ts";
import type { Route } from "../../../shared/api/route.ts";
import type { SessionJson } from "../../../shared/api/session.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, key, msg } from "../../../shared/base/text/message.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import type { Accounts } from "./accounts.ts";
import { type Caller, isIn } from "./caller.ts";

export type Credential = SessionJson["by"];
type AccessRequest = {
  caller: Caller;
  accounts: Accounts;
  settings: Settings;
  access?: Route["access"];
  queryKey?: string;
};

/** Names that only a home network can resolve, so that no stranger's site can be served under one. */
const LOCAL_NAME = /^[^.]+$|\.(local|localhost|localdomain|lan|home|internal|home\.arpa)$/;

export const sessionCookieOf = ({ isSecure }: Caller): string => (isSecure ? SECURE_SESSION_COOKIE : SESSION_COOKIE);

export const sessionTokenOf = (caller: Caller): string | undefined =>
  parse(caller.header("cookie") ?? "")[sessionCookieOf(caller)];

export const isPerson = (credential: Credential): boolean => credential === "session" || credential === "proxy";

/** Gives what let the caller in, or throws. A public route lets anyone in who is not another site. */
export function admit(request: AccessRequest): Credential {
  const credential = credentialOf(request);
  if (credential === "key") return credential;
  if (!credential && request.access !== "public") {
    const how = request.access === "webhook" ? "as the webhook's password" : "in X-Api-Key, or sign in";
    throw new PlayfitError("unauthorized", msg`Send the API key ${how}${inTerminal('; "playfit key" prints it')}.`);
  }
  // A browser adds all other credentials by itself, for whichever site asks.
  if (isFromAnotherSite(request)) {
    const advice = msg`behind a proxy, pass the Host header on or set ${key("publicUrl")}`;
    throw new PlayfitError("forbidden", msg`The request came from another site's page; ${advice}.`);
  }
  return credential;
}

function credentialOf({ caller, accounts, settings, access, queryKey }: AccessRequest): Credential {
  const keys = [caller.header("x-api-key"), ...(access === "webhook" ? [queryKey, basicPassword(caller)] : [])];
  if (keys.some((key) => accounts.isKey(key))) return "key";
  if (accounts.isSession(sessionTokenOf(caller))) return "session";
  if (caller.isFromProxy && settings.proxyUserHeader && caller.header(settings.proxyUserHeader)?.trim()) return "proxy";
  return isIn(settings.trustedNetworks, caller.address) && !mayBeRebound(caller, settings) ? "network" : null;
}

/** An Arr encodes it as Latin-1. */
function basicPassword({ header }: Caller): string | undefined {
  const encoded = /^basic\s+(\S+)$/i.exec(header("authorization") ?? "")?.[1];
  return encoded && /:(.*)/s.exec(Buffer.from(encoded, "base64").toString("latin1"))?.[1];
}

const hostOf = (url: string | undefined): string | undefined =>
  url && URL.canParse(url) ? new URL(url).host : undefined;

export function isFromAnotherSite({ caller, settings, access }: Omit<AccessRequest, "accounts">): boolean {
  const { header, host } = caller;
  const origin = header("origin");
  if (origin === undefined) return access !== "public" && /^(cross|same)-site$/.test(header("sec-fetch-site") ?? "");
  const ours = [hostOf(`${origin.split(":")[0]}://${host}`), hostOf(settings.publicUrl)];
  return hostOf(origin) === undefined || !ours.includes(hostOf(origin));
}

/** A site can point its own name at a home address, and its page then counts as the same origin there. */
function mayBeRebound({ header, host }: Caller, { publicUrl }: Settings): boolean {
  const name = host.replace(/:\d+$/, "").replace(/[[\]]/g, "");
  const isBrowser = header("origin") !== undefined || header("user-agent")?.startsWith("Mozilla/");
  return Boolean(isBrowser) && !isIP(name) && !LOCAL_NAME.test(name) && host !== hostOf(publicUrl);
}
