import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { expectCleanFailure, sandbox, tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { film, probe, streamHash } from "../support/films.ts";

const withoutFfmpeg = () => ({ env: { PATH: tempFolder() } });

test("with no ffmpeg on the PATH, a small file converts and is verified through ffmpeg.wasm", async () => {
  const box = sandbox();
  await film(box.path("Re:in.mkv"), {
    audio: [{ codec: "dca", layout: "5.1(side)" }],
    subtitles: [{ language: "eng" }],
  });
  await box.succeed("convert Re:in.mkv out.mp4 --device chromecast_3rd_gen", withoutFfmpeg());
  expect((await probe(box.path("out.mp4"))).audio.map((audio) => audio.codec_name)).toEqual(["aac", "eac3"]);
  expect(await streamHash(box.path("out.mp4"), "v")).toBe(await streamHash(box.path("Re:in.mkv"), "v"));
  expect(box.files()).toEqual(["Re:in.mkv", "out.en.srt", "out.mp4"]);
});

thorough("PLAYFIT_FFMPEG=wasm transcodes", async () => {
  const box = sandbox();
  await film(box.path("in.avi"), { video: "-c:v mpeg4", audio: [] });
  await box.succeed("convert in.avi out.mp4", { env: { PLAYFIT_FFMPEG: "wasm" } });
  const { video, format } = await probe(box.path("out.mp4"));
  expect([video.codec_name, video.nb_frames, format.tags.encoder]).toEqual(["h264", "20", "Lavf59.27.100"]);
});

test("a large file is still planned, but converting it gets the install command", async () => {
  const box = sandbox();
  // It has more packets than a probe reads, so the padding is never searched for more.
  truncateSync(await film(box.path("in.mkv"), { seconds: 30, size: "64x48" }), 3e9);
  expect((await box.succeed("plan in.mkv --device any", withoutFfmpeg())).action).toBe("none");
  expectCleanFailure(
    await box.run("convert in.mkv out.mp4", withoutFfmpeg()),
    /up to 200 MB; install ffmpeg with ".*ffmpeg"/i,
  );
  expect(box.files()).toEqual(["in.mkv"]);
});
