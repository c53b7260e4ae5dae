import type { IncomingMessage } from "node:http";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import { CallToolRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import type { ROUTES } from "../../../shared/api/routes.ts";
import { hasCode, messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { stackOf } from "../../stack/stack.ts";
import type { Agent } from "../agent.ts";
import { isFromAnotherSite } from "../auth/access.ts";
import { callerOf } from "../auth/caller.ts";
import { jsonIn, readBody } from "../http/body.ts";
import type { Handlers } from "../http/handler.ts";
import { challenge, grantFor } from "./bearer.ts";
import { mcpServer, refuse } from "./server.ts";
import type { AgentCalls } from "./tool.ts";

/** Each request stands alone, so a revoked token stops at once and a restart costs a client nothing. */
export async function answerMcp(
  agent: Agent,
  handlers: Handlers<typeof ROUTES>,
  request: Request,
  incoming: IncomingMessage,
): Promise<Response> {
  const { settings } = agent.context.config;
  const log = agent.context.logger.for("MCP");
  if (isFromAnotherSite({ caller: callerOf(incoming, settings), accounts: agent.accounts, settings }))
    throw new PlayfitError("forbidden", "The request came from another site's page.");
  const grant = await grantFor(agent, request.headers).catch((error: unknown) => {
    if (!hasCode(error, "service-unreachable")) throw error;
    log.warn(messageOf(error));
    return Response.json({ error: "temporarily_unavailable", error_description: messageOf(error) }, { status: 503 });
  });
  if (grant instanceof Response) return grant;
  if ("message" in grant) {
    if (grant.error) log.warn(`A client at ${incoming.socket.remoteAddress} was turned away: ${grant.message}`);
    return challenge(agent, grant);
  }
  if (request.method !== "POST") return new Response(null, { status: 405, headers: { allow: "POST" } });

  const parsedBody = jsonIn(await readBody(incoming));
  const stack = stackOf(agent, "mcp");
  for (const message of [parsedBody].flat()) {
    const call = CallToolRequestSchema.safeParse(message).data?.params;
    const refusal = call && refuse(stack, grant, call.name, call.arguments);
    if (refusal) return challenge(agent, { error: "insufficient_scope", ...refusal });
  }
  // These handlers read only the parts of a request that a client's call also has.
  const server = mcpServer({ stack, agent: handlers as unknown as AgentCalls, isLocal: false }, grant);
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    return await transport.handleRequest(request, { parsedBody });
  } finally {
    await server.close();
  }
}
