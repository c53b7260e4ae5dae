import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { codesOf, expectCleanFailure, sandbox } from "../support/cli.ts";
import { ffmpeg, H264, probe, sha } from "../support/films.ts";
import { gpu, standInFfmpeg } from "../support/stand-in.ts";

/** Black, but for noise from 15 to 25 seconds, which no window that starts at a multiple of 10 holds whole. */
async function burst() {
  const box = sandbox();
  await ffmpeg(
    "-f lavfi -i color=gray:s=160x120:r=10:d=60,noise=alls=60:allf=t:enable='between(t,15,25)' -f lavfi -i sine=d=60",
    `${H264} -crf 24 -c:a ac3 -b:a 64k`,
    [box.path("in.mkv")],
  );
  return box;
}

/** By ffprobe alone, with an even share of all that is no packet. */
async function busiest(path) {
  const { packets, format } = await probe(path, "-show_entries packet=pts_time,size");
  const bytesIn = (some) => some.reduce((sum, { size }) => sum + Number(size), 0);
  const from = (start) => packets.filter(({ pts_time }) => pts_time - start >= 0 && pts_time - start < 10);
  const most = Math.max(...packets.map(({ pts_time }) => bytesIn(from(pts_time))));
  return (most / 10 + (format.size - bytesIn(packets)) / format.duration) * 8;
}

const CAP = 400_000;
const FLAGS = "--device shield --passthrough all --video-codec h264 --max-total-bitrate 400k";

test("a film whose average is under the cap but whose peak is over it is encoded, once", async () => {
  const box = await burst();
  expect((statSync(box.path("in.mkv")).size * 8) / 60).toBeLessThan(CAP * 0.9);
  expect(await busiest(box.path("in.mkv"))).toBeGreaterThan(CAP * 2);
  expect((await box.json(`plan in.mkv ${FLAGS} --max-total-bitrate 3M`)).action).toBe("none");

  const done = await box.json(`convert --in-place in.mkv ${FLAGS}`);
  expect([done.status, done.action, codesOf(done.reasons)]).toEqual(["done", "transcode", ["total-bitrate"]]);
  const peak = await busiest(box.path("in.mkv"));
  expect(peak).toBeLessThan(CAP);
  expect(peak).toBeGreaterThan(CAP * 0.6);
  expect((await box.json(`plan in.mkv ${FLAGS}`)).action).toBe("none");

  expectCleanFailure(
    await box.json("convert in.mkv out.mkv --max-total-bitrate 100k"),
    /100k is too low.* 200k or more/,
  );
});

test("snow after black, which the cap starves, passes verification", async () => {
  const box = sandbox();
  const snow = "color=black:s=640x360:r=24:d=4,noise=alls=100:allf=t:enable='gt(t,1)'";
  await ffmpeg(`-f lavfi -i ${snow} ${H264} -crf 30`, [box.path("in.mkv")]);
  const done = await box.json("convert in.mkv out.mp4 --max-total-bitrate 1500k --encoder-preset medium");
  expect(done.status).toBe("done");
});

function overshooting({ args, data }) {
  const isCeiling = (at) => /^-(maxrate|bufsize)/.test(args[at - 1] ?? "");
  return args.map((arg, at) => (isCeiling(at) ? `${data.fixed ?? Math.round(arg * 1.5)}` : arg));
}

test("an encoder that overshoots is given a lower ceiling, and one that heeds none fails verification", async () => {
  const box = await burst();
  const before = sha(box.path("in.mkv"));
  const deaf = await box.json(`convert --in-place in.mkv ${FLAGS}`, standInFfmpeg(overshooting, { fixed: 450_000 }));
  expectCleanFailure(deaf, /failed verification \(it reaches \d+ kb\/s over 10 seconds, and the settings allow 400 kb/);
  expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], before]);

  const loose = standInFfmpeg(overshooting);
  const done = await box.json(`convert in.mkv out.mkv ${FLAGS}`, loose);
  expect([done.status, loose.conversions().length]).toEqual(["done", 2]);
  expect(await busiest(box.path("out.mkv"))).toBeLessThan(CAP);
});

test.each([
  ["nvenc", /h264_nvenc(?!.*-cq).*-b:0 [1-9].*-maxrate:0 (\d+) -bufsize:0 \1/],
  ["videotoolbox", /libx264.*-maxrate:0 (\d+) -bufsize:0 \1/],
])("%s is used only in a way that keeps the cap", async (family, command) => {
  const box = await burst();
  const standIn = standInFfmpeg(gpu, { family });
  await box.json(`convert in.mkv out.mkv ${FLAGS} --hw-accel ${family}`, standIn);
  expect(standIn.conversions()[0]).toMatch(command);
});
