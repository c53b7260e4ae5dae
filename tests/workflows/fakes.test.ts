import { expect, test } from "vitest";
import { fakeProwlarr } from "../fakes/prowlarr.ts";
import { arrs } from "./scene.ts";

const reader =
  ({ url, apiKey }, version) =>
  async (path) =>
    (await fetch(`${url}/api/${version}/${path}`, { headers: { "x-api-key": apiKey } })).json();

test.each([
  ["sonarr", "series"],
  ["radarr", "film"],
])("the fake %s filters its calendar and its log, and pages its blocklist", async (app, kind) => {
  const { [app]: arr, [kind]: title } = await arrs();
  const get = reader(arr, "v3");
  arr.addWanted(title, { date: "2030-05-02" });
  for (const level of ["info", "warn", "error"]) arr.addLog({ level });
  for (let at = 0; at < 11; at++) arr.addBlocked();
  const until = (end) => get(`calendar?start=2030-05-01T00:00:00Z&end=${end}T00:00:00Z`);
  expect([(await until("2030-05-01")).length, (await until("2030-05-03")).length]).toEqual([0, 1]);
  expect((await get("log?level=warn")).records).toMatchObject([{ level: "error" }, { level: "warn" }]);
  expect(await get("blocklist?page=2")).toMatchObject({ totalRecords: 11, records: [{ id: 1 }] });
});

test("the fake Prowlarr searches, counts and logs", async () => {
  const prowlarr = await fakeProwlarr();
  const get = reader(prowlarr, "v1");
  prowlarr.addIndexer();
  for (const successful of [true, false]) prowlarr.addHistory({ successful });
  for (const title of ["Night.Ferry.2021", "Night.Train.2020"]) prowlarr.addRelease({ title });
  prowlarr.addLog();
  expect(await get("search?query=night+ferry")).toMatchObject([{ title: "Night.Ferry.2021" }]);
  expect((await get("indexerstats")).indexers).toMatchObject([{ numberOfQueries: 2, numberOfFailedQueries: 1 }]);
  expect([(await get("log")).totalRecords, prowlarr.violations]).toEqual([1, []]);
});
