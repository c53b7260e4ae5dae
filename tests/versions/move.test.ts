import { mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadTarget } from "../../agent/base/config/load.ts";
import { moveVersion } from "../../agent/engine/versions/move.ts";
import { siteOf } from "../../agent/engine/versions/names.ts";
import { removeVersion } from "../../agent/engine/versions/remove.ts";
import { versionState } from "../../agent/engine/versions/state.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { sandbox, tempFolder } from "../support/cli.ts";
import { sha } from "../support/films.ts";
import { DEVICE, put, under, WITH_SUBTITLES } from "./films.ts";

test("a version takes a new label, and a place on another disk, without being made again", async () => {
  const box = sandbox();
  await put(box, { "lib/A/A.mkv": WITH_SUBTITLES, "lib/A/A.nfo": "details" });
  await box.succeed(`convert --beside old lib ${DEVICE}`);
  const [film, made] = [box.path("lib/A/A.mkv"), sha(box.path("lib/A/A - old.mp4"))];
  const settings = settingsFrom({ device: "chromecast_3rd_gen" });
  const target = await loadTarget(settings, ".");
  const beside = (label) => ({ type: "beside", label });
  const move = async (from, place, original = film) => {
    const version = { name: "kids", place, settings, target };
    const { after } = await moveVersion(siteOf(from, film), version, original);
    return { after, state: (await versionState(version, original)).state };
  };

  expect(await move(beside("old"), beside("new"))).toEqual({ after: box.path("lib/A/A - new.mp4"), state: "current" });
  await move(beside("new"), beside("New"));
  expect(under(box, "lib/A")).toEqual(["A - New.en.srt", "A - New.mp4", "A.mkv", "A.nfo"]);

  // Another film of that stem was renamed, and the version is not that film's.
  await put(box, { "lib/A/B.avi": "another film" });
  expect((await move(beside("New"), beside("New"), box.path("lib/A/B.avi"))).state).toBe("missing");

  const far = tempFolder("/dev/shm");
  const mirror = { type: "mirror", from: box.path("lib"), to: far };
  mkdirSync(join(far, "A/A.mp4"), { recursive: true });
  await expect(move(beside("New"), mirror)).rejects.toMatchObject({ code: "exists" });
  mirror.to = join(far, "free");
  const { after, state } = await move(beside("New"), mirror);
  expect([state, sha(after), statSync(after).nlink]).toEqual(["current", made, 1]);
  expect(readdirSync(join(mirror.to, "A"))).toEqual([".playfit", "A.en.srt", "A.mp4", "A.nfo"]);
  expect(box.files()).toEqual(["lib/A/A.mkv", "lib/A/A.nfo", "lib/A/B.avi"]);

  await removeVersion(siteOf(mirror, film));
  expect(readdirSync(mirror.to)).toEqual([]);
});
