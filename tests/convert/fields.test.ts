import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { codesOf, expectCleanFailure, sandbox } from "../support/cli.ts";
import { ffmpeg, probe } from "../support/films.ts";
import { standInFfmpeg } from "../support/stand-in.ts";

const FLAGGED = "-c:v mpeg2video -q:v 2 -flags +ilme+ildct";
const UNFLAGGED = "-c:v mpeg2video -q:v 2";
const moving = (rate, seconds = 2) => `testsrc2=160x128:r=${rate}:d=${seconds},scroll=h=0.02`;
const FILM = moving("24000/1001");

async function converted(box, flags = "") {
  const { warnings } = await box.succeed(`convert in.mkv out.mp4 --device iphone ${flags}`.trim());
  const { video } = await probe(box.path("out.mp4"));
  expect(video.field_order).toBe("progressive");
  return [Number(video.nb_frames), codesOf(warnings)];
}

test.each([
  ["telecine", `${FILM},telecine=first_field=bottom,setfield=tff`, FLAGGED, 48, ["pulldown-removed"]],
  ["a flag on whole frames", `${moving(25)},setfield=tff`, FLAGGED, 50, ["scan-corrected"]],
  [
    "late interlacing without a flag",
    `${moving(25, 1)}[a];${moving(50, 1)},interlace[b];[a][b]concat,setfield=prog,fps=25`,
    UNFLAGGED,
    100,
    ["scan-corrected"],
  ],
  ["grain", `${moving(25)},noise=alls=40:allf=t`, UNFLAGGED, 50, []],
])("%s is seen for what it is", async (_, source, codec, frames, codes) => {
  const box = sandbox();
  await ffmpeg("-f lavfi -i", [source], codec, [box.path("in.mkv")]);
  expect(await converted(box)).toEqual([frames, codes]);
});

test("a film that reaches 23.976 by dropping frames blindly fails verification", async () => {
  const box = sandbox();
  await ffmpeg("-f lavfi -i", [`${FILM},telecine,setfield=tff`], FLAGGED, [box.path("in.mkv")]);
  const standIn = standInFfmpeg(({ args, output }) =>
    args.map((arg) => (output ? arg.replace(/^fps=.*decimate/, "fps=24000/1001") : arg)),
  );
  expectCleanFailure(await box.run("convert in.mkv out.mp4 --device iphone", standIn), /video stream 0/);
});

/** Turns 24 whole frames a second into a DVD's soft telecine, by the header's rate and each frame's repeat flag. */
function withRepeatFlags(stream) {
  let frame = 0;
  for (let at = stream.indexOf("\0\0\x01"); at >= 0; at = stream.indexOf("\0\0\x01", at + 4)) {
    const extension = stream[at + 3] === 0xb5 && stream[at + 4] >> 4;
    if (stream[at + 3] === 0xb3) stream[at + 7] = (stream[at + 7] & 0xf0) | 4;
    if (extension === 1) stream[at + 5] &= ~8;
    if (extension === 8) stream[at + 7] = (stream[at + 7] & 0x7d) | [0x82, 0, 2, 0x80][frame++ % 4];
  }
  return stream;
}

test("soft telecine gets evenly spaced frames", async () => {
  const box = sandbox();
  await ffmpeg("-f lavfi -i", [FILM], UNFLAGGED, [box.path("film.m2v")]);
  writeFileSync(box.path("soft.m2v"), withRepeatFlags(readFileSync(box.path("film.m2v"))));
  await ffmpeg("-fflags +genpts -i", [box.path("soft.m2v")], "-c copy", [box.path("in.mkv")]);
  expect(await converted(box, "--verify full")).toEqual([48, ["pulldown-removed"]]);
  expect((await probe(box.path("out.mp4"))).video.r_frame_rate).toBe("24000/1001");
});
