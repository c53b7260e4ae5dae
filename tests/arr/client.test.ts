import { expect, test } from "vitest";
import { allPages, arrClient } from "../../agent/integrations/arr/client.ts";
import { fakeSonarr } from "../fakes/arr.ts";
import { fakeProwlarr } from "../fakes/prowlarr.ts";
import { tempFolder } from "../support/cli.ts";

const clientOf = (fake, kind = "sonarr", limits?) =>
  arrClient({ name: kind, kind, url: fake.url, apiKey: fake.apiKey }, limits);

test.each([0, 20, 25])("paging gives each of %i queue rows once, under a URL base", async (count) => {
  const arr = await fakeSonarr({ root: tempFolder(), urlBase: "/tv/sonarr" });
  for (let at = 0; at < count; at++) arr.addQueueItem();
  const api = clientOf(arr);
  const rows = await allPages(
    (page) => api.GET("/api/v3/queue", { params: { query: { ...page, includeUnknownSeriesItems: true } } }),
    10,
  );
  expect([rows.length, new Set(rows.map(({ id }) => id)).size, arr.violations]).toEqual([count, count, []]);
});

test("a read is tried again, a command is sent once, and each failure says what to check", async () => {
  const arr = await fakeSonarr({ root: tempFolder() });
  const status = (api = clientOf(arr)) => api.GET("/api/v3/system/status");
  arr.failNext(2, 503);
  expect((await status()).data).toMatchObject({ appName: "Sonarr", addedInALaterVersion: expect.anything() });
  arr.failNext(1, 503);
  await expect(clientOf(arr).POST("/api/v3/command", { body: { name: "RssSync" } })).rejects.toMatchObject({
    code: "service-unreachable",
  });
  expect(arr.requests).toHaveLength(4);

  await expect(status(clientOf({ ...arr, apiKey: "wrong" }))).rejects.toThrow(/Sonarr refused the key/);
  arr.failNext(1, 302);
  await expect(status()).rejects.toThrow(/URL base/);
  arr.stall();
  await expect(status(clientOf(arr, "sonarr", { timeoutSeconds: 0.1, retries: 0 }))).rejects.toThrow(
    /no answer in 0.1 s/,
  );
});

test("Prowlarr has the same client", async () => {
  const prowlarr = await fakeProwlarr({ urlBase: "/p" });
  prowlarr.addIndexer({ name: "One" });
  expect((await clientOf(prowlarr, "prowlarr").GET("/api/v1/indexer")).data).toMatchObject([{ name: "One" }]);
  expect(prowlarr.violations).toEqual([]);
});
