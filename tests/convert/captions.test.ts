import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { captioned, captionsIn, erase, pause, popOn } from "../support/captions.ts";
import { codesOf, expectCleanFailure, sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";

const ENGLISH = [...pause(19), ...popOn("THE FERRY"), ...pause(28), ...erase()];
const SPANISH = [...popOn("EL BARCO", 0x15), ...pause(28), ...erase(0x15)];
const read = (box, name) => readFileSync(box.path(name), "utf8");

test("deinterlacing in place saves both languages of the captions as text, and undo takes them away", async () => {
  const box = sandbox();
  await captioned(box.path("It's [a];b.ts"), [ENGLISH, SPANISH], { interlaced: true, more: "-output_ts_offset 5000" });
  const args = ["convert", "--in-place", ".", "--device", "iphone", "--container", "mp4"];
  const { streams, losses } = await box.succeed(args);
  expect(streams.at(-1)).toMatchObject({ index: 0, action: "extract", sidecar: ".en.sdh.srt" });
  expect(losses.map(({ kind }) => kind)).not.toContain("captions");
  expect(read(box, "It's [a];b.en.sdh.srt")).toMatch(/^1\n00:00:01,0\d\d --> 00:00:02,0\d\d\nTHE FERRY\n\n$/);
  expect(read(box, "It's [a];b.sdh.srt")).toContain("\nEL BARCO\n");
  expect(read(box, "It's [a];b.mp4").includes("GA94")).toBe(false);
  expect((await box.succeed(args)).status).toBe("skipped");
  await box.succeed(["undo", "It's [a];b.mp4"]);
  expect(box.visibleFiles()).toEqual(["It's [a];b.ts"]);
});

thorough("captions that start late stay in a picture whose frames stay, also through a remux", async () => {
  const box = sandbox();
  await captioned(box.path("in.mkv"), [ENGLISH], { from: 20 });
  writeFileSync(box.path("out.en.sdh.srt"), "mine");
  await box.succeed("convert in.mkv out.ts --device roku_ultra --video-codec h264");
  expect(read(box, "out.en.sdh.srt")).toBe("mine");
  expect(read(box, "out.2.en.sdh.srt")).toContain("THE FERRY");
  await box.succeed("convert out.ts again.mp4 --device roku_ultra");
  expect(await captionsIn(box.path("again.mp4"))).toContain("THE FERRY");
  expect(box.files().filter((name) => name.startsWith("again"))).toEqual(["again.mp4"]);
});

thorough("captions that cannot be read stop in-place work unless that loss is allowed", async () => {
  const box = sandbox();
  // One CEA-708 packet, with a 16-bit letter.
  const digital = [[...pause(1), [0x18, 0xb0]], [[0x02, 0x22]]];
  await captioned(box.path("in.ts"), [[], [], ...digital], { seconds: 1, interlaced: true });
  const command = "convert --in-place in.ts --device iphone";
  expectCleanFailure(await box.run(command), /captions of service 1 are lost.*--allow-loss captions/);
  expect(box.files()).toEqual(["in.ts"]);
  expect(codesOf((await box.succeed(`${command} --allow-loss captions`)).warnings)).toContain("captions-lost");
  expect(box.visibleFiles()).toEqual(["in.mp4"]);
});
