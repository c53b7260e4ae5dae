// A program outside the checkout. It is type-checked against the installed package, and then run.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PlayfitError, plan, planFile, probe } from "playfit";
import { allPages, prowlarr, radarr, ServiceError, type Sonarr, sonarr } from "playfit/arr";
import { fakeProwlarr, fakeRadarr, fakeSonarr, replay } from "playfit/testing";
import { parseEvent } from "playfit/webhooks";

const media = await probe("in.mkv");
assert.equal(plan(media, { device: "chromecast_3rd_gen" }).container.to, "mp4");
assert.equal(plan(JSON.parse(JSON.stringify(media)), { device: "any" }).action, "none");
assert.equal((await planFile("out.mp4", { device: ["chromecast_3rd_gen"] })).action, "none");
await assert.rejects(planFile("absent.mkv"), (error) => error instanceof PlayfitError && error.code === "not-found");

const [tv, films, indexers] = [await fakeSonarr(), await fakeRadarr({ urlBase: "/radarr" }), await fakeProwlarr()];
const title = tv.addTitle({ title: "Harbor Watch" });
writeFileSync(join(title.dir, "S01E01.mkv"), "");
const event = parseEvent((await tv.importFile(title, "S01E01.mkv")).webhook);
assert.equal(event.type === "import" && event.files[0]?.path, join(title.path, "S01E01.mkv"));

const series: Sonarr["schemas"]["SeriesResource"][] | undefined = (await sonarr(tv).GET("/api/v3/series")).data;
assert.equal(series?.[0]?.title, "Harbor Watch");
// @ts-expect-error Radarr has no such route.
await assert.rejects(radarr(films).GET("/api/v3/series"), ServiceError);
for (let count = 0; count < 5; count++) films.addQueueItem({ movieId: 1 });
assert.equal((await allPages((query) => radarr(films).GET("/api/v3/queue", { params: { query } }), 2)).length, 5);
assert.equal((await prowlarr(indexers).GET("/api/v1/system/status")).data?.appName, "Prowlarr");

const labels = async (arr: { url: string; apiKey: string }) =>
  (await radarr(arr).GET("/api/v3/tag")).data?.map((tag) => tag.label);
const recording = await replay("tapes/tags.json", films);
assert.deepEqual(await labels(recording), []);
await assert.rejects(radarr(recording).POST("/api/v3/tag", { body: { label: "no" } }), /recordWrites/);
films.call("POST tag", { label: "kids" });
assert.deepEqual([await labels(recording), films.writes()], [["kids"], []]);
await Promise.all([recording, tv, films, indexers].map((each) => each.close()));

const tape = await replay("tapes/tags.json");
assert.deepEqual([await labels(tape), await labels(tape), await labels(tape)], [[], ["kids"], ["kids"]]);
await assert.rejects(radarr(tape).GET("/api/v3/movie"), /not in the recording/);
assert.deepEqual(tape.misses, ["GET /api/v3/movie"]);
assert.ok(!readFileSync("tapes/tags.json", "utf8").includes(films.apiKey));
await tape.close();
console.log("Every export works.");
