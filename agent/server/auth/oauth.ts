import { createRemoteJWKSet, errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from "jose";
import { messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { fetchJson, INTERACTIVE, orMissing } from "../../integrations/services/request.ts";

type Issuer = { url: string; audience: string; jwksUrl?: string };

const keysByIssuer = new Map<string, JWTVerifyGetKey>();

/** OpenID puts its name after the issuer's path, and RFC 8414 before it. */
async function discoverKeys(url: string): Promise<string> {
  const { origin, pathname } = new URL(url);
  const folder = pathname.replace(/\/$/, "");
  const service = { name: "The OAuth issuer", url: origin, headers: {} };
  for (const path of [
    `${folder}/.well-known/openid-configuration`,
    `/.well-known/oauth-authorization-server${folder}`,
  ]) {
    const metadata = await orMissing(fetchJson<{ jwks_uri?: string }>(service, { path }, INTERACTIVE));
    if (metadata?.jwks_uri) return metadata.jwks_uri;
  }
  throw new Error("its metadata names no keys");
}

async function keysOf({ url, jwksUrl }: Issuer): Promise<JWTVerifyGetKey> {
  const name = jwksUrl ?? url;
  const keys = keysByIssuer.get(name) ?? createRemoteJWKSet(new URL(jwksUrl ?? (await discoverKeys(url))));
  keysByIssuer.set(name, keys);
  return keys;
}

const FAULTS_OF_THE_TOKEN = [
  errors.JWTExpired,
  errors.JWTClaimValidationFailed,
  errors.JWTInvalid,
  errors.JWSInvalid,
  errors.JWSSignatureVerificationFailed,
  errors.JWKSNoMatchingKey,
  errors.JWKSMultipleMatchingKeys,
  errors.JOSENotSupported,
  errors.JOSEAlgNotAllowed,
];

/** An issuer that cannot be asked is told apart from a bad token, so that clients keep a good one. */
export async function verifiedClaims(token: string, issuer: Issuer): Promise<JWTPayload> {
  const { url, audience } = issuer;
  try {
    const expected = {
      issuer: [url.replace(/\/?$/, ""), url.replace(/\/?$/, "/")],
      audience,
      requiredClaims: ["exp"],
      clockTolerance: 30,
    };
    const keyFor: JWTVerifyGetKey = async (header, signed) => (await keysOf(issuer))(header, signed);
    return (await jwtVerify(token, keyFor, expected)).payload;
  } catch (cause) {
    if (FAULTS_OF_THE_TOKEN.some((fault) => cause instanceof fault))
      throw new PlayfitError("unauthorized", `The token is not valid here (${messageOf(cause)}); get a new one.`);
    const message = `The issuer's keys cannot be read (${messageOf(cause)}); check oauth_issuer, or set oauth_jwks_url.`;
    throw new PlayfitError("service-unreachable", message, { cause });
  }
}
