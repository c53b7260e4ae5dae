import { allows, type Scope } from "../../../shared/api/tokens.ts";
import type { StackContext } from "../../stack/context.ts";
import type { Tool } from "./tool.ts";

/** What one client may do. */
export type Grant = { name: string; scope: Scope; instances?: readonly string[] };

/** Without `scope`, no scope would help. */
export type Refusal = { message: string; scope?: Scope };

/** For a grant that is tied to instances, the rest of the stack does not exist. */
export function stackWithin(stack: StackContext, { name, instances }: Grant): StackContext {
  const actor = `mcp:${name}`;
  if (!instances) return { ...stack, actor };
  const arrs = stack.config.arrs.filter((arr) => instances.includes(arr.name));
  return { ...stack, actor, config: { ...stack.config, arrs, mediaServers: [], libraries: [] }, isTied: true };
}

export function refusalOf(
  { config }: StackContext,
  grant: Grant,
  tool: Tool,
  input: Record<string, unknown> = {},
): Refusal | undefined {
  const scope = (input.apply === true && tool.scopeToApply) || tool.scope || "read";
  if (!allows(grant.scope, scope))
    return { scope, message: `This call of ${tool.name} needs the scope ${scope}, and the client has ${grant.scope}.` };
  if (!grant.instances) return undefined;
  const tie = `The client is tied to ${grant.instances.join(", ") || "no instance"}`;
  const own = config.arrs.filter(({ name, kind }) => grant.instances?.includes(name) && kind === (tool.app ?? kind));
  // Offline scoring reads the sync file, which describes every instance.
  if (!tool.staysInInstances || own.length === 0 || input.offline === true)
    return { message: `${tie}, and this call of ${tool.name} reaches beyond; use a token with no tie.` };
  const asked = typeof input.instance === "string" ? input.instance.toLowerCase() : undefined;
  const isOwn = asked === undefined || own.some(({ name, kind }) => name.toLowerCase() === asked || kind === asked);
  return isOwn ? undefined : { message: `${tie}; name one of those as the instance.` };
}
