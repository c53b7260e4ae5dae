import { createHash } from "node:crypto";
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { RELEASE_ROOT } from "../release/release.ts";
import { recyclarrInstance, syncScene, writeGuide } from "../sync/scene.ts";
import { readJson, STORED_LIBRARY, writeJson } from "./store.ts";

// What sync remembers of an Arr, and its snapshots.

const STORED_URL = "http://stored-sonarr.invalid";
const DELETING = "delete_old_custom_formats: true";

/** An Arr's folder is named after its address, which is new in each run. */
const folderOf = ({ box, arr }) =>
  join(box.home, "sync/instances", createHash("sha256").update(arr.url).digest("hex").slice(0, 12));

function describe({ arr, write }, formats) {
  writeGuide(write, formats);
  write("recyclarr.yml", recyclarrInstance(arr, Object.keys(formats), DELETING));
}

export async function write(folder) {
  const scene = await syncScene("sonarr", {}, RELEASE_ROOT);
  const { box, arr, env } = scene;
  describe(scene, { a: "One", b: "Two" });
  const applies = [];
  for (const file of ["sync.yml", "recyclarr.yml"]) {
    const earlier = arr.writes().length;
    await box.succeed(`sync apply -f ${file}`, { env });
    applies.push(arr.writes().slice(earlier));
  }
  mkdirSync(join(folder, "instance"));
  const replacements = { [arr.url]: STORED_URL, [box.dir]: STORED_LIBRARY };
  for (const name of readdirSync(folderOf(scene)))
    writeJson(join(folder, "instance", name), readJson(join(folderOf(scene), name)), replacements);
  const snapshots = (await box.succeed("sync snapshots")).lines;
  writeJson(join(folder, "facts.json"), { applies, snapshots }, replacements);
}

export async function open(folder) {
  const scene = await syncScene();
  const { box, arr, env } = scene;
  const replacements = { [STORED_URL]: arr.url, [STORED_LIBRARY]: box.dir };
  const { applies, snapshots } = readJson(join(folder, "facts.json"), replacements);
  // The release's own requests bring a fresh Arr to where it left its own.
  const before = applies.map((requests) => {
    const config = arr.config();
    for (const { method, path, body } of requests) arr.call(`${method} ${path.replace("/api/v3/", "")}`, body);
    return config;
  });
  const plan = async (formats) => {
    describe(scene, formats);
    return (await box.succeed("sync plan -f recyclarr.yml")).changes.map(({ action, name }) => `${action} ${name}`);
  };
  mkdirSync(folderOf(scene), { recursive: true });
  for (const name of readdirSync(join(folder, "instance")))
    writeJson(join(folderOf(scene), name), readJson(join(folder, "instance", name), replacements));

  expect((await box.succeed("sync snapshots")).lines).toMatchObject(snapshots);
  expect(await plan({ a: "One", b: "Two" })).toEqual([]);
  // Only the state says that these two are the guide's, and that a sync made them.
  expect(await plan({ a: "Renamed" })).toEqual(expect.arrayContaining(["update Renamed", "delete Two"]));
  for (const [at, { id }] of snapshots.entries()) {
    await box.succeed(`sync rollback --snapshot ${id}`, { env });
    expect(arr.config()).toEqual(before.at(-1 - at));
  }
  expect([snapshots.length, arr.violations]).toEqual([2, []]);
}
