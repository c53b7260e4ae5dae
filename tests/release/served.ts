import { onTestFinished } from "vitest";
import { fakeProwlarr, fakeRadarr, fakeSonarr } from "../../exports/testing.ts";
import { overHttp } from "../mcp/clients.ts";
import { agentBox, arrVariables } from "../support/agent.ts";
import { schemaFacts } from "./schemas.ts";

const MARKS = { request: "required", reply: "always" };

/** With the events, which are the replies of the WebSocket's route. */
export async function routes(root) {
  const agent = await agentBox(root).serve("");
  const { paths, components, security: usual } = (await agent.send("GET", "/api/v1/openapi.json")).json;
  const facts = [];
  const named = new Set();
  function describe(at, schema, side) {
    const onNamed = (reference) => {
      const name = reference.split("/").at(-1);
      const inner = `${side} ${name}`;
      if (!named.has(inner) && named.add(inner)) describe(inner, components.schemas[name], side);
      return name;
    };
    facts.push(...schemaFacts(at, schema, MARKS[side], onNamed));
  }
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      const { operationId, security = usual, parameters = [], requestBody, responses } = operation;
      const at = `route ${method.toUpperCase()} ${path}`;
      facts.push(`${at} named ${operationId}`);
      for (const way of security.length > 0 ? security.flatMap(Object.keys) : ["anyone"])
        facts.push(`${at} admits ${way}`);
      for (const { name, in: place, required, schema } of parameters) {
        describe(`${at} ${place}:${name}`, schema, "request");
        if (required) facts.push(`${at} ${place}:${name} required`);
      }
      if (requestBody?.required) facts.push(`${at} body required`);
      for (const [type, { schema }] of Object.entries(requestBody?.content ?? {})) {
        facts.push(`${at} body as ${type}`);
        describe(`${at} body`, schema, "request");
      }
      for (const [status, { content }] of Object.entries(responses)) {
        for (const [type, { schema }] of Object.entries(content)) {
          if (type !== "application/json") facts.push(`${at} ${status} as ${type}`);
          describe(`${at} ${status}`, schema, "reply");
        }
      }
    }
  }
  return facts;
}

export async function mcp(root) {
  const env = {};
  for (const [kind, start] of Object.entries({ SONARR: fakeSonarr, RADARR: fakeRadarr, PROWLARR: fakeProwlarr })) {
    const arr = await start();
    onTestFinished(() => arr.close());
    Object.assign(env, arrVariables(arr, kind));
  }
  const agent = await agentBox(root).serve("", { env });
  const facts = [];
  for (const scope of ["read", "write", "delete"]) {
    const { secret } = (await agent.send("POST", "/api/v1/tokens", { name: scope, scope })).json;
    const { client } = await overHttp(agent, secret);
    const offered = client.getServerCapabilities();
    facts.push(...Object.keys(offered).map((name) => `mcp offers ${name}`));
    for (const { name, inputSchema } of (await client.listTools()).tools) {
      facts.push(
        `mcp tool ${name} with scope ${scope}`,
        ...schemaFacts(`mcp tool ${name} input`, inputSchema, "required", String),
      );
    }
    if (offered.resources)
      facts.push(...(await client.listResources()).resources.map(({ uri }) => `mcp resource ${uri}`));
    if (offered.prompts) facts.push(...(await client.listPrompts()).prompts.map(({ name }) => `mcp prompt ${name}`));
  }
  return facts;
}
