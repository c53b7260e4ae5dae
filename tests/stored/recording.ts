import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { RELEASE_ROOT } from "../release/release.ts";
import { ROOT, tempFolder } from "../support/cli.ts";
import { readJson, writeJson } from "./store.ts";

// A recording of `replay`, from `playfit/testing`.

const exported = (root, name) => import(pathToFileURL(join(root, `dist/agent/${name}.js`)));

/** A repeated read, a write with a body, a query and a failure. */
async function converse(root, arr) {
  const client = (await exported(root, "arr")).radarr(arr);
  const requests = [
    () => client.GET("/api/v3/tag"),
    () => client.POST("/api/v3/tag", { body: { label: "kids" } }),
    () => client.GET("/api/v3/tag"),
    () => client.GET("/api/v3/queue", { params: { query: { pageSize: 5, page: 1 } } }),
    () => client.GET("/api/v3/movie/{id}", { params: { path: { id: 7 } } }),
  ];
  const answers = [];
  for (const send of requests)
    answers.push(
      await send().then(
        ({ data }) => data,
        ({ code, status }) => ({ code, status }),
      ),
    );
  return answers;
}

export async function write(folder) {
  const { fakeRadarr, replay } = await exported(RELEASE_ROOT, "testing");
  const radarr = await fakeRadarr();
  onTestFinished(() => radarr.close());
  const tape = await replay(join(folder, "tape.json"), { url: radarr.url, apiKey: radarr.apiKey, recordWrites: true });
  writeJson(join(folder, "facts.json"), { answers: await converse(RELEASE_ROOT, tape) });
  await tape.close();
}

export async function open(folder) {
  const file = join(tempFolder(), "tape.json");
  copyFileSync(join(folder, "tape.json"), file);
  const tape = await (await exported(ROOT, "testing")).replay(file);
  onTestFinished(() => tape.close());
  expect([await converse(ROOT, tape), tape.misses]).toEqual([readJson(join(folder, "facts.json")).answers, []]);
}
