import type { IncomingMessage } from "node:http";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import { CallToolRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { hasCode, messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import type { Logger } from "../../base/log/logger.ts";
import { isFromAnotherSite } from "../auth/access.ts";
import { callerOf } from "../auth/caller.ts";
import { jsonIn, readBody } from "../http/body.ts";
import { challenge, grantFor, type ResourceServer } from "./bearer.ts";
import { checkCall, mcpServer } from "./server.ts";
import type { Session } from "./tool.ts";

/** Each request stands alone, so a revoked token stops at once and a restart costs a client nothing. */
export async function answerMcp(
  host: ResourceServer & { logger: Logger },
  session: Session,
  request: Request,
  incoming: IncomingMessage,
): Promise<Response> {
  const { settings } = host.config.current;
  const log = host.logger.for("MCP");
  if (isFromAnotherSite({ caller: callerOf(incoming, settings), settings }))
    throw new PlayfitError("forbidden", "The request came from another site's page.");
  const grant = await grantFor(host, request.headers).catch((error: unknown) => {
    if (!hasCode(error, "service-unreachable")) throw error;
    log.warn(messageOf(error));
    return Response.json({ error: "temporarily_unavailable", error_description: messageOf(error) }, { status: 503 });
  });
  if (grant instanceof Response) return grant;
  if ("message" in grant) {
    if (grant.error) log.warn(`A client at ${incoming.socket.remoteAddress} was turned away: ${grant.message}`);
    return challenge(host, grant);
  }
  if (request.method !== "POST") return new Response(null, { status: 405, headers: { allow: "POST" } });

  const parsedBody = jsonIn(await readBody(incoming));
  for (const message of [parsedBody].flat()) {
    const call = CallToolRequestSchema.safeParse(message).data?.params;
    const refusal = call && checkCall(session.stack, grant, call.name, call.arguments);
    if (refusal) return challenge(host, { error: "insufficient_scope", ...refusal });
  }
  const server = mcpServer(session, grant);
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    return await transport.handleRequest(request, { parsedBody });
  } finally {
    await server.close();
  }
}
