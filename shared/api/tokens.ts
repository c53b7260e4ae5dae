import * as z from "zod";
import { listOf, paging, type Route } from "./route.ts";

/** Each allows what those before it do. */
export const SCOPES = ["read", "write", "delete"] as const;

export type Scope = (typeof SCOPES)[number];

export const allows = (held: Scope, needed: Scope): boolean => SCOPES.indexOf(held) >= SCOPES.indexOf(needed);

const tokenSchema = z
  .object({
    name: z.string(),
    scope: z.enum(SCOPES),
    instances: z.array(z.string()).optional().describe("It reaches only these Arrs, and nothing of playfit's own."),
    createdAt: z.string(),
    expiresAt: z.string().optional(),
  })
  .meta({ id: "Token" });

export const newTokenSchema = z.strictObject({
  name: z.string().regex(/^[\p{L}\d][\p{L}\d ._-]{0,59}$/u, "Use up to 60 letters, digits, spaces, dots and dashes"),
  scope: z.enum(SCOPES).default("read"),
  instances: z.array(z.string()).min(1).optional(),
  days: z.coerce.number().int().min(1).max(36_500).optional().describe("By default it does not expire."),
});

export type Token = z.output<typeof tokenSchema>;
export type NewToken = z.output<typeof newTokenSchema>;

const path = "/api/v1/tokens";

export const TOKEN_ROUTES = {
  tokens: { method: "get", path, summary: "List MCP Tokens", query: paging, reply: listOf(tokenSchema) },
  addToken: {
    method: "post",
    path,
    summary: "Make MCP Token",
    description: "Only its hash is kept, so the secret is shown this once.",
    body: newTokenSchema,
    reply: z.object({ token: tokenSchema, secret: z.string() }),
    errors: [409],
  },
  revokeToken: {
    method: "delete",
    path: "/api/v1/tokens/{name}",
    summary: "Revoke MCP Token",
    reply: tokenSchema,
    errors: [404],
  },
} as const satisfies Record<string, Route>;
