import { newTokenSchema, type Scope } from "../../shared/api/tokens.ts";
import { PlayfitError } from "../../shared/base/errors.ts";
import { print, printJson, table } from "../base/log/terminal.ts";
import { addToken, knownInstances, listTokens, revokeToken } from "../server/auth/tokens.ts";
import type { CommonOptions } from "./options.ts";
import { withStack } from "./with-stack.ts";

type Options = CommonOptions & { scope: Scope; instance?: string[]; days?: string };

export function mcpCommand(options: Options): Promise<number> {
  return withStack(options, async (stack) => {
    const instances = options.instance && knownInstances(stack.config.arrs, options.instance);
    const { serveStdio } = await import("../server/mcp/stdio.ts");
    await serveStdio(stack, { name: "stdio", scope: options.scope, instances });
    return 0;
  });
}

export function addTokenCommand(name: string, options: Options): Promise<number> {
  const { scope, instance: instances, days } = options;
  const { data: wanted, error } = newTokenSchema.safeParse({ name, scope, instances, days });
  if (!wanted) {
    const [issue] = error.issues;
    const isDays = issue?.path[0] === "days";
    throw new PlayfitError(
      "usage",
      isDays ? "--days: Give a whole number from 1 to 36500." : `Name: ${issue?.message}.`,
    );
  }
  return withStack(options, async (stack) => {
    const made = addToken(stack, wanted);
    if (options.json) printJson(made);
    else print(made.secret);
    return 0;
  });
}

export function listTokensCommand(options: CommonOptions): Promise<number> {
  return withStack(options, async ({ db }) => {
    const tokens = listTokens(db);
    const rows = tokens.map((each) => [
      each.name,
      each.scope,
      each.instances?.join(", ") ?? "all",
      each.expiresAt ?? "never",
    ]);
    if (options.json) tokens.forEach(printJson);
    else if (rows.length > 0) print(table([["Name", "Scope", "Instances", "Expires"], ...rows]));
    else print('There is no token yet; "playfit token add NAME" makes one.');
    return 0;
  });
}

export function revokeTokenCommand(name: string, options: CommonOptions): Promise<number> {
  return withStack(options, async (stack) => {
    const token = await revokeToken(stack, name);
    if (options.json) printJson(token);
    else print(`Revoked "${token.name}".`);
    return 0;
  });
}
