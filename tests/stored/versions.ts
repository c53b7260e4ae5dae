import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { RELEASE_ROOT } from "../release/release.ts";
import { sandbox } from "../support/cli.ts";
import { DEVICE, deeds, put, under, WITH_SUBTITLES } from "../versions/films.ts";
import { readJson, STORED_LIBRARY, writeJson } from "./store.ts";

// A mirror with its records, which must still be known as playfit's own.

const MIRROR = `convert ${DEVICE} --output-dir mirror films`;

function copyTree(from, to, replacements) {
  cpSync(from, to, { recursive: true });
  for (const name of readdirSync(to, { recursive: true }).filter((each) => each.endsWith(".json")))
    writeJson(join(to, name), readJson(join(to, name), replacements));
}

export async function write(folder) {
  const box = sandbox(RELEASE_ROOT);
  await put(box, { "films/Gone.mkv": WITH_SUBTITLES, "films/Kept.mkv": WITH_SUBTITLES });
  await box.succeed(MIRROR);
  copyTree(box.dir, folder, { [box.dir]: STORED_LIBRARY });
}

export async function open(folder) {
  const box = sandbox();
  copyTree(folder, box.dir, { [STORED_LIBRARY]: box.dir });
  rmSync(box.path("films/Gone.mkv"));
  expect(deeds(await box.succeed(MIRROR))).toEqual({ "Kept.mkv": "current", "Gone.mkv": "removed" });
  expect(under(box, "mirror")).toEqual(["Kept.en.srt", "Kept.mp4"]);
}
