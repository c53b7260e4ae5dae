import { cpSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { RELEASE_ROOT } from "../release/release.ts";
import { putFilm } from "../support/agent.ts";
import { sandbox } from "../support/cli.ts";
import { sha } from "../support/films.ts";
import { mountSmallDisk } from "../support/privileges.ts";
import { TINY } from "../trash/support.ts";
import { readJson, writeJson } from "./store.ts";

// A film whose header was edited in place, with the old bytes in its trash.

export async function write(folder) {
  const box = sandbox(RELEASE_ROOT);
  // A disk in memory has no clones.
  mountSmallDisk(box.dir, "8m");
  const original = sha(await putFilm(box.path("Heat.mkv"), { ...TINY, more: ["-metadata", "title=Rip"] }));
  await box.succeed("convert --in-place Heat.mkv --device any --title clear --trash-days 36500");
  expect(await box.succeed("trash")).toMatchObject({ edit: true });
  cpSync(box.dir, join(folder, "library"), { recursive: true });
  writeJson(join(folder, "facts.json"), { original });
}

export async function open(folder) {
  const box = sandbox();
  cpSync(join(folder, "library"), box.dir, { recursive: true });
  // Git keeps no times.
  const { leftMs } = readJson(box.path(box.files().find((name) => name.endsWith("record.json")))).edit;
  utimesSync(box.path("Heat.mkv"), leftMs / 1000, leftMs / 1000);
  await box.succeed("undo Heat.mkv");
  expect([box.files(), sha(box.path("Heat.mkv"))]).toEqual([
    ["Heat.mkv"],
    readJson(join(folder, "facts.json")).original,
  ]);
}
