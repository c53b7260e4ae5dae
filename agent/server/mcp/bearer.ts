import type { JWTPayload } from "jose";
import { SCOPES, type Scope } from "../../../shared/api/tokens.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Database } from "../../base/storage/database.ts";
import type { Accounts } from "../auth/accounts.ts";
import { verifiedClaims } from "../auth/oauth.ts";
import { TOKEN_PREFIX, tokenWithSecret } from "../auth/tokens.ts";
import { addressOf, type Endpoint } from "../http/address.ts";
import type { Grant } from "./grant.ts";

/** An issuer serves many programs, so each scope says whose it is. */
const oauthName = (scope: Scope): string => `playfit:${scope}`;

/** The agent as a client's token must name it, and where its own tokens are kept. */
export type ResourceServer = { config: LiveConfig; endpoint: Endpoint; accounts: Accounts; db: Database };

const baseOf = ({ config, endpoint }: ResourceServer): string => addressOf(config.current.settings, endpoint.port);

/** RFC 9728: by this a client finds where to sign in. */
export function resourceMetadata(server: ResourceServer): object {
  const { oauthIssuer } = server.config.current.settings;
  if (!oauthIssuer)
    throw new PlayfitError("not-found", 'No OAuth issuer is set; use a token from "playfit token add".');
  return {
    resource: `${baseOf(server)}/mcp`,
    resource_name: "playfit",
    authorization_servers: [oauthIssuer],
    scopes_supported: SCOPES.map(oauthName),
    bearer_methods_supported: ["header"],
  };
}

const STATUSES = { invalid_request: 400, invalid_token: 401, insufficient_scope: 403 };

type Challenge = { error?: keyof typeof STATUSES; message: string; scope?: Scope };

/** RFC 6750, section 3. A request with no token at all gets no error code. */
export function challenge(server: ResourceServer, { error, message, scope }: Challenge): Response {
  const { oauthIssuer } = server.config.current.settings;
  const fields = {
    realm: "playfit",
    error,
    error_description: error && message,
    scope: scope && oauthName(scope),
    resource_metadata: oauthIssuer && `${baseOf(server)}/.well-known/oauth-protected-resource/mcp`,
  };
  const quoted = Object.entries(fields).flatMap(([name, value]) =>
    value ? `${name}="${value.replace(/["\\]/g, "'").replace(/[^ -~]/g, "?")}"` : [],
  );
  return Response.json(
    { error: error ?? "unauthorized", error_description: message },
    { status: error ? STATUSES[error] : 401, headers: { "www-authenticate": `Bearer ${quoted.join(", ")}` } },
  );
}

const wordsOf = (claim: unknown): string[] =>
  Array.isArray(claim) ? claim.map(String) : typeof claim === "string" ? claim.split(" ").filter(Boolean) : [];

function grantOfClaims(claims: JWTPayload): Grant | Challenge {
  const held = [...wordsOf(claims.scope), ...wordsOf(claims.scp)];
  const scope = SCOPES.findLast((each) => held.includes(oauthName(each)));
  if (!scope) return { error: "insufficient_scope", scope: "read", message: "The token has none of playfit's scopes." };
  const instances = "playfit_instances" in claims ? wordsOf(claims.playfit_instances) : undefined;
  return { name: `oauth:${claims.sub ?? claims.client_id ?? "unnamed"}`, scope, instances };
}

const invalid = (message: string): Challenge => ({ error: "invalid_token", message });

/** Neither a cookie nor a trusted network counts: a client is known by its token alone. */
export async function grantFor(server: ResourceServer, headers: Headers): Promise<Grant | Challenge> {
  const [, scheme = "", rest = ""] = /^(\S*) *(.*)$/.exec(headers.get("authorization") ?? "") ?? [];
  const secret = scheme.toLowerCase() === "bearer" ? rest : headers.get("x-api-key");
  if (secret === null) return { message: 'Send a bearer token; "playfit token add NAME" makes one.' };
  if (!/^\S+$/.test(secret)) return { error: "invalid_request", message: "Write the header as Bearer TOKEN." };
  if (server.accounts.isKey(secret)) return { name: "api-key", scope: "delete" };

  const { oauthIssuer: url, oauthAudience, oauthJwksUrl: jwksUrl } = server.config.current.settings;
  if (!url || secret.startsWith(TOKEN_PREFIX)) {
    const token = tokenWithSecret(server.db, secret);
    if (!token) return invalid('The token is unknown or revoked; "playfit token add NAME" makes one.');
    return Date.parse(token.expiresAt ?? "") <= Date.now() ? invalid("The token has expired; make a new one.") : token;
  }
  try {
    return grantOfClaims(
      await verifiedClaims(secret, { url, jwksUrl, audience: oauthAudience ?? `${baseOf(server)}/mcp` }),
    );
  } catch (error) {
    if (error instanceof PlayfitError && error.code === "unauthorized") return invalid(error.message);
    throw error;
  }
}
