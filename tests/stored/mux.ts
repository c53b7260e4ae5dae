import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { button, drop, link, save, see, site } from "../browser/visitor.ts";
import { chaptersOf, firstTime, GOPS, sound } from "../mux/results.ts";
import { RELEASE_ROOT } from "../release/release.ts";
import { sandbox } from "../support/cli.ts";
import { cuesOf, film, identify, srt } from "../support/films.ts";
import { readJson, writeJson } from "./store.ts";

// Saved mux settings with every field, and what the release made of them.

const UIDS = ["1", "2"].map((digit) => digit.repeat(32));
const FLAGS = `film.mkv dub.mp3 text.srt -o out.mkv --drop 0:1 --order 0:0,2:0 --aspect 0:0=16:9
  --language 1:0=de --name 1:0=Dubbed --default 1:0 --delay 1:0=200 --forced 2:0 --charset 2:0=windows-1251
  --title Harbor --chapter 00:00:00=Opening --chapter 00:00:01.500=End
  --attach notes.txt --mime-type text/x-notes --description Notes --first-part-only
  --split 1s --link --previous-uid ${UIDS[0]} --next-uid ${UIDS[1]}`;

async function summaryOf(path) {
  const { container, tracks, attachments } = await identify(path);
  const { title, previous_segment_uid, next_segment_uid } = container.properties;
  return {
    title,
    links: [previous_segment_uid, next_segment_uid].map((uid) => (UIDS.includes(uid) ? uid : uid && "a part")),
    tracks: tracks.map(
      ({ codec, properties: { language, track_name, default_track, forced_track, display_dimensions } }) =>
        [codec, language, track_name, default_track, forced_track, display_dimensions].join(),
    ),
    attachments: attachments.map(({ file_name, content_type, description }) => [file_name, content_type, description]),
    chapters: await chaptersOf(path),
    soundStart: await firstTime(path, "a"),
    cues: await cuesOf(path),
  };
}

export async function write(folder) {
  const box = sandbox(RELEASE_ROOT);
  await film(box.path("film.mkv"), { size: "64x48", video: GOPS, audio: [{ codec: "aac" }] });
  await sound(box.path("dub.mp3"));
  writeFileSync(box.path("text.srt"), srt(["00:00:00,200", "00:00:00,900", "\xc4\xe0"]), "latin1");
  writeFileSync(box.path("notes.txt"), "About this film");
  await box.succeed(["mux", ...FLAGS.split(/\s+/), "--save-settings", "mux.json", "--dry-run"]);
  cpSync(box.dir, join(folder, "files"), { recursive: true });
  const { outputs } = await box.succeed("mux --settings mux.json");
  writeJson(join(folder, "facts.json"), { parts: await Promise.all(outputs.map(summaryOf)) });
}

export async function open(folder, visit) {
  const box = sandbox();
  cpSync(join(folder, "files"), box.dir, { recursive: true });
  const { outputs } = await box.succeed("mux --settings mux.json");
  expect(await Promise.all(outputs.map(summaryOf))).toEqual(readJson(join(folder, "facts.json")).parts);

  const page = await visit((await site()).url, { serviceWorkers: "block" });
  await link(page, "Workbench").click();
  await see(page, "Drop a film with its sounds");
  await drop(page, ...["mux.json", "film.mkv", "dub.mp3", "text.srt", "notes.txt"].map((name) => box.path(name)));
  const dub = page.getByRole("listitem", { name: "Track 1:0" });
  await expect.poll(() => dub.getByLabel("Name").inputValue()).toBe("Dubbed");
  expect(readJson(await save(page, button(page, "Save settings")))).toMatchObject(readJson(box.path("mux.json")));
}
