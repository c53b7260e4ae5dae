import { setMaxListeners } from "node:events";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, onTestFinished } from "vitest";
import { ROOT } from "../support/cli.ts";

// The SDK gives one signal to all its requests.
setMaxListeners(0);

async function connect(transport) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(transport);
  onTestFinished(() => client.close());
  const said = [];
  const attempt = async (name, input = {}) => {
    const result = await client.callTool({ name, arguments: input });
    said.push(result.content[0].text);
    expect(JSON.parse(result.content[0].text)).toEqual(result.structuredContent);
    return result.structuredContent;
  };
  async function call(name, input?) {
    const reply = await attempt(name, input);
    expect(reply.error, name).toBeUndefined();
    return reply;
  }
  return {
    client,
    said,
    attempt,
    call,
    names: async () => (await client.listTools()).tools.map(({ name }) => name),
    /** Makes the call that the first hint of a reply names. */
    follow: ({
      _meta: {
        action_hints: [first],
      },
    }) => call(first.tool, first.arguments),
  };
}

export const overHttp = (agent, token) =>
  connect(
    new StreamableHTTPClientTransport(new URL(`${agent.url}/mcp`), {
      requestInit: { headers: { authorization: `Bearer ${token}` } },
    }),
  );

export const overStdio = (box, env, flags = []) =>
  connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [join(ROOT, "dist/agent/playfit.js"), "mcp", ...flags],
      cwd: box.dir,
      env: { PLAYFIT_HOME: box.home, ...env },
    }),
  );
