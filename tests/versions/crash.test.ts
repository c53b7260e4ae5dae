import { execFileSync } from "node:child_process";
import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { videosAt } from "../../agent/base/files/walk.ts";
import { sandbox } from "../support/cli.ts";
import { whenThorough } from "../support/depth.ts";
import { faultAt } from "../support/faults.ts";
import { sha, TWO_CUES } from "../support/films.ts";
import { DEVICE, NEEDS_WORK, put, stateOf, under, WITH_SUBTITLES } from "./films.ts";

const COMMAND = `convert --output-dir out lib ${DEVICE}`;
const OTHER_SUBTITLES = { ...NEEDS_WORK, subtitles: [{ language: "eng", text: TWO_CUES.replace("Hi", "Hello") }] };

const CHANGES = {
  "an upgrade": {
    before: { "lib/A.mkv": WITH_SUBTITLES },
    change: (box) => put(box, { "lib/A.mkv": OTHER_SUBTITLES }),
    after: ["A.en.srt", "A.mp4"],
  },
  "an upgrade to a link of another extension": {
    before: { "lib/A.mkv": WITH_SUBTITLES },
    change: (box) => put(box, { "lib/A.m4v": NEEDS_WORK }).then(() => rmSync(box.path("lib/A.mkv"))),
    after: ["A.m4v"],
  },
  "a rename": {
    before: { "lib/A/A.mkv": WITH_SUBTITLES },
    change(box) {
      renameSync(box.path("lib/A"), box.path("lib/B"));
      renameSync(box.path("lib/B/A.mkv"), box.path("lib/B/B.mkv"));
    },
    after: ["B/B.en.srt", "B/B.mp4"],
    isMoved: true,
  },
  "a removal": {
    before: { "lib/A/A.mkv": WITH_SUBTITLES, "lib/A/poster.jpg": "poster", "lib/Stays.mp4": NEEDS_WORK },
    change: (box) => rmSync(box.path("lib/A"), { recursive: true }),
    after: ["Stays.mp4"],
  },
};

const filmsIn = (box) => under(box, "out").filter((name) => /\.(mp4|m4v)$/.test(name));

test.each([
  ["kill", "an upgrade"],
  ["kill", "a rename"],
  ["kill", "a removal"],
  ...whenThorough(["error", "an upgrade to a link of another extension"]),
])(
  "after one %s at any step of %s, a version is there and known, and the next run ends the work",
  async (kind, name) => {
    const { before, change, after, isMoved } = CHANGES[name];
    const master = sandbox();
    await put(master, before);
    await master.succeed(COMMAND);
    await change(master);

    let steps = 0;
    for (let isFaulted = true; isFaulted; steps++) {
      // The copy is also the same two trees under another mount.
      const box = sandbox();
      execFileSync("cp", ["-a", `${master.dir}/.`, box.dir]);
      const originals = stateOf(box.path("lib"));
      const made = filmsIn(box).map((film) => statSync(box.path("out", film)).ino);
      isFaulted = (await box.run(COMMAND, faultAt(steps + 1, kind, true))).stderr.includes("fault");
      expect(filmsIn(box)).not.toEqual([]);
      for await (const found of videosAt(box.path("out"))) expect.unreachable(`${found.path} is taken for an original`);

      await box.succeed(COMMAND);
      expect(under(box, "out")).toEqual(after);
      expect(box.files().filter((file) => file.includes(".playfit"))).toEqual([expect.stringMatching(/\w{12}\.json$/)]);
      expect([existsSync(box.path("out/A")), stateOf(box.path("lib"))]).toEqual([false, originals]);
      if (isMoved) expect([statSync(box.path("out", filmsIn(box)[0])).ino]).toEqual(made);
      if (name === "an upgrade") expect(sha(box.path("out/A.en.srt"))).not.toBe(sha(master.path("out/A.en.srt")));
    }
    expect(steps).toBeGreaterThan(4);
  },
);
