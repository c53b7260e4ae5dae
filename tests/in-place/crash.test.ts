import { copyFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sandbox } from "../support/cli.ts";
import { whenThorough } from "../support/depth.ts";
import { faultAt } from "../support/faults.ts";
import { film, probe, sha } from "../support/films.ts";

/** Runs `scenario` with a fault at each step in turn, until a run gets through without reaching one. */
async function atEveryStep(scenario) {
  const master = await film(sandbox().path("in.mkv"), { seconds: 1, size: "64x48", subtitles: [{ language: "eng" }] });
  let steps = 0;
  for (let faulted = true; faulted; steps++) {
    const box = sandbox();
    copyFileSync(master, box.path("in.mkv"));
    faulted = (await scenario(box, steps + 1, sha(master))).stderr.includes("fault");
  }
  expect(steps).toBeGreaterThan(4);
}

async function expectWholeFilm(box, original, links) {
  expect(
    box
      .files()
      .filter((name) => /\.(mkv|kept)$/.test(name))
      .map((name) => sha(box.path(name))),
  ).toContain(original);
  const films = box.visibleFiles().filter((name) => /\.(mkv|mp4)$/.test(name));
  // Without hard links, a film that keeps its name is in the trash alone for an instant.
  if (links) expect(films).not.toEqual([]);
  for (const name of films) expect((await probe(box.path(name), "-count_packets")).video.nb_read_packets).toBe("10");
}

test.each([
  ["kill", "chromecast", true, ["in.en.srt", "in.mp4"]],
  ...whenThorough(
    ["kill", "roku", false, ["in.mkv"]],
    ["error", "roku", true, ["in.mkv"]],
    ["kill", "roku", true, ["in.mkv"]],
    ["error", "chromecast", false, ["in.en.srt", "in.mp4"]],
  ),
])(
  "after a %s at any step of a swap for %s (hard links: %s), the next run ends the job",
  async (kind, device, links, files) => {
    await atEveryStep(async (box, at, original) => {
      const command = `convert --in-place in.mkv --device ${device}`;
      const result = await box.run(command, faultAt(at, kind, links));
      await expectWholeFilm(box, original, links || kind === "error");

      await box.succeed(command, faultAt(0, kind, links));
      expect(box.files()).toEqual([
        expect.stringMatching(/original\.kept$/),
        expect.stringMatching(/record\.json$/),
        ...files,
      ]);
      await box.succeed("undo in.mkv", faultAt(0, kind, links));
      expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], original]);
      return result;
    });
  },
);

test.each(["roku", ...whenThorough("chromecast")])(
  "after a kill at any step of an undo for %s, the next undo ends it",
  async (device) => {
    await atEveryStep(async (box, at, original) => {
      await box.succeed(`convert --in-place in.mkv --device ${device}`);
      const result = await box.run("undo in.mkv", faultAt(at, "kill", true));
      await expectWholeFilm(box, original, true);
      await box.run("undo in.mkv");
      expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], original]);
      return result;
    });
  },
);
