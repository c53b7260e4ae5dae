import * as z from "zod";
import type { Route } from "./route.ts";

const sessionSchema = z.object({
  signedIn: z.boolean(),
  by: z.enum(["key", "session", "proxy", "network"]).nullable(),
  hasPassword: z.boolean(),
});

export const passwordSchema = z.string().min(8, "Use at least 8 characters").max(1024);

export type SessionJson = z.output<typeof sessionSchema>;

const session = { path: "/api/v1/session", access: "public", reply: sessionSchema } as const;

export const SESSION_ROUTES = {
  session: { ...session, method: "get", summary: "Get Session" },
  signIn: {
    ...session,
    method: "post",
    summary: "Sign In",
    body: z.object({ password: z.string().max(1024) }),
    errors: [401, 429],
  },
  signOut: { ...session, method: "delete", summary: "Sign Out" },
  setPassword: {
    ...session,
    method: "post",
    path: "/api/v1/password",
    summary: "Set Password",
    description: "Takes the token of a one-time link, or the current password. Every other session ends.",
    body: z.object({
      password: passwordSchema,
      token: z.string().max(200).optional(),
      current: z.string().max(1024).optional(),
    }),
    errors: [401, 429],
  },
} as const satisfies Record<string, Route>;
