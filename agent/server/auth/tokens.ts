import type { NewToken, Token } from "../../../shared/api/tokens.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, msg } from "../../../shared/base/text/message.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { ArrInstance } from "../../../shared/plan/settings/services.ts";
import type { Database } from "../../base/storage/database.ts";
import { record } from "../../stack/audit.ts";
import type { StackContext } from "../../stack/context.ts";
import { digest, newSecret } from "./secrets.ts";

/** It tells playfit's own tokens from an issuer's, and lets secret scanners find them. */
export const TOKEN_PREFIX = "playfit_";

const tokensWhere = (db: Database, condition: string, ...values: string[]): Token[] =>
  db
    .all<{ data: string }>(`SELECT data FROM tokens WHERE ${condition} ORDER BY name`, ...values)
    .map(({ data }) => JSON.parse(data));

export const listTokens = (db: Database): Token[] => tokensWhere(db, "1");

export const tokenWithSecret = (db: Database, secret: string): Token | undefined =>
  tokensWhere(db, "hash = ?", digest(secret))[0];

/** As the config spells them. */
export function knownInstances(arrs: readonly ArrInstance[], wanted: readonly string[]): string[] {
  return wanted.map((typed) => {
    const found = arrs.find(({ name }) => name.toLowerCase() === typed.toLowerCase());
    if (found) return found.name;
    const advice = arrs.length > 0 ? `choose from ${arrs.map(({ name }) => name).join(", ")}` : "connect one first";
    throw new PlayfitError("usage", `There is no instance named "${typed}"; ${advice}.`);
  });
}

export function addToken(stack: StackContext, wanted: NewToken): { token: Token; secret: string } {
  const { name, scope, instances, days } = wanted;
  const secret = TOKEN_PREFIX + newSecret();
  const token: Token = {
    name,
    scope,
    instances: instances && knownInstances(stack.config.arrs, instances),
    createdAt: new Date().toISOString(),
    expiresAt: days ? new Date(Date.now() + days * DAY_MS).toISOString() : undefined,
  };
  if (!stack.db.run("INSERT OR IGNORE INTO tokens VALUES (?, ?, ?)", name, digest(secret), JSON.stringify(token)))
    throw new PlayfitError("exists", `There is a token named "${name}"; revoke it, or choose another name.`);
  record(stack, { tool: "token", action: "make token", subject: name, details: token }, "done");
  return { token, secret };
}

export async function revokeToken(stack: StackContext, name: string): Promise<Token> {
  const [token] = tokensWhere(stack.db, "name = ?", name);
  if (!token)
    throw new PlayfitError(
      "not-found",
      msg`There is no token named "${name}"${inTerminal('; "playfit token list" shows them')}.`,
    );
  stack.db.run("DELETE FROM tokens WHERE name = ?", name);
  record(stack, { tool: "token", action: "revoke token", subject: name, details: token }, "done");
  await stack.db.flush();
  return token;
}
