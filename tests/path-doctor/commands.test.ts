import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fakeQbittorrent } from "../fakes/qbittorrent.ts";
import { agentBox, arrVariables, until } from "../support/agent.ts";
import { importFailed, mismatchedArr, RELEASE, SPLIT_STACK } from "./scene.ts";

test("paths error reads a pipe, previews, applies, and is honest about the rest", async () => {
  const [box, sonarr] = [agentBox(), await mismatchedArr()];
  const env = arrVariables(sonarr);
  const piped = box.start("paths error", { env });
  piped.child.stdin.end(Buffer.from(`\ufeff${importFailed()}\r\n`, "utf16le"));
  expect(await piped.ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Local Path \/data\/torrents\/.*--apply/s),
  });
  expect(sonarr.writes()).toEqual([]);
  expect((await box.succeed(["paths", "error", importFailed(), "--apply"], { env })).mappings).toMatchObject([
    { outcome: "added" },
  ]);
  expect(await box.run("paths", { env })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("No fault was found"),
  });
  expect(await box.json("paths error it broke")).toMatchObject({ code: 1, recognised: false });
});

test("paths compose finds the file and its .env, and overwrites nothing", async () => {
  const box = agentBox();
  const text = SPLIT_STACK.replace("/srv/data/tv", "$TV");
  writeFileSync(box.path("docker-compose.yml"), text);
  writeFileSync(box.path(".env"), "TV=/srv/data/tv\r\n");
  expect(await box.run("paths compose --check -o new.yml")).toMatchObject({ code: 1, stderr: "" });
  expect(readFileSync(box.path("new.yml"), "utf8")).toContain("- /srv/data:/data\n");
  expect(await box.run("paths compose -o docker-compose.yml")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--overwrite"),
  });
  expect(readFileSync(box.path("docker-compose.yml"), "utf8")).toBe(text);
});

test("the agent watches on its schedule, only alerts, and shows no client's password", async () => {
  const [box, sonarr, client] = [agentBox(), await mismatchedArr(), await fakeQbittorrent()];
  sonarr.addStuckImport(`/downloads/tv/${RELEASE}`);
  box.configure(`paths_schedule = "* * * * * *"
[download_clients.qbittorrent]
url = "${client.url}"
username = "admin"
password = "${client.password}"`);
  const agent = await box.serve(undefined, { env: arrVariables(sonarr) });
  await until(() => agent.text.stderr.includes("It needs a mapping"));
  expect([sonarr.writes(), client.requests]).toEqual([[], []]);
  expect((await agent.api.checkPaths({ query: {} })).folders).toMatchObject([{ remotePath: "/downloads/" }]);
  const { text } = await agent.send("GET", "/api/v1/settings");
  expect(text).toContain(client.url);
  expect(text + agent.text.stderr).not.toContain(client.password);
});
