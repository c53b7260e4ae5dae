import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { agentBox } from "../support/agent.ts";
import { ROOT } from "../support/cli.ts";

const ASSETS = join(ROOT, "dist/web/assets");
const asset = (pattern) => readdirSync(ASSETS).find((name) => pattern.test(name));

test("the agent serves the page's files under its URL base: scripts packed, engines as they are, and nothing else", async () => {
  const { url } = await agentBox().serve("--url-base /playfit");
  const get = (path, headers?) => fetch(`${url}/playfit/${path}`, { headers });
  const facts = ({ status, headers }) => [status, headers.get("content-encoding"), headers.get("cache-control")];
  const forGood = expect.stringContaining("immutable");

  expect(await (await get("")).text()).toContain('<base href="/playfit/">');
  expect(facts(await get("sw.js"))).toEqual([200, "gzip", "no-cache"]);
  for (const [name, encoding] of [
    [asset(/^index-.*\.js$/), "gzip"],
    [asset(/^tesseract.*\.wasm$/), null],
    [asset(/^fra\.traineddata/), null],
  ]) {
    const response = await get(`assets/${name}`);
    expect(facts(response), name).toEqual([200, encoding, forGood]);
    expect(response.headers.get("content-security-policy")).toContain("frame-ancestors 'none'");
    expect(Buffer.from(await response.arrayBuffer()).equals(readFileSync(join(ASSETS, name)))).toBe(true);
  }
  for (const path of ["assets", "assets/none.js", "..%2fagent/playfit.js", "assets/..%5c..%5cagent/playfit.js"])
    expect((await (await get(path)).json()).error.code, path).toBe("not-found");
});
