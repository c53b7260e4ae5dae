import { once } from "node:events";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import type { StackContext } from "../../stack/context.ts";
import { runningAgent } from "../running-agent.ts";
import type { Grant } from "./grant.ts";
import { mcpServer } from "./server.ts";

/** Until the client closes stdin, and what it had asked for is answered. */
export async function serveStdio(stack: StackContext, grant: Grant): Promise<void> {
  const server = mcpServer({ stack, agent: runningAgent(stack), isLocal: true }, grant);
  await server.connect(new StdioServerTransport());
  await once(process, "beforeExit");
  await server.close();
}
