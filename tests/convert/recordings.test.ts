import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { codesOf, expectCleanFailure, sandbox } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { ffmpeg, film, H264, mkvmerge, probe, samplesOf } from "../support/films.ts";

const CAST = "--device chromecast_3rd_gen";
const joined = (box, name, ...parts) =>
  writeFileSync(box.path(name), Buffer.concat(parts.map((part) => readFileSync(box.path(part)))));

oneIn(3).each([
  ["ts", 0, ["aac", "ac3"]],
  ["ts", 0.5, ["aac", "ac3"]],
  ["mkv", 0.5, ["aac"]],
])(
  "sound that switches between stereo and 5.1 in %s, %f s late, is converted once over",
  async (extension, delay, codecs) => {
    const box = sandbox();
    for (const channels of [2, 6]) {
      await ffmpeg(`-f lavfi -i sine=d=4:r=48000 -ac ${channels}`, [box.path(`${channels}.ac3`)]);
    }
    joined(box, "sound.ac3", "2.ac3", "6.ac3", "2.ac3");
    await ffmpeg(
      `-f lavfi -i testsrc2=s=64x48:r=10:d=12 -itsoffset ${delay} -i`,
      [box.path("sound.ac3")],
      `${H264} -g 10 -c:a copy`,
      [box.path(`in.${extension}`)],
    );
    await box.succeed(`convert in.${extension} out.mp4 ${CAST}`);
    expect((await samplesOf(box.path("out.mp4"))).length / 96_000).toBeLessThan(12.8);
    expect((await probe(box.path("out.mp4"))).audio.map((audio) => audio.codec_name)).toEqual(codecs);
  },
);

test("a recording is encoded in the shape of its programme, not of its lead-in, and may stay a transport stream", async () => {
  const box = sandbox();
  await film(box.path("a.ts"), { size: "64x48", rate: 25, seconds: 2, video: "-c:v mpeg2video", audio: [] });
  await film(box.path("b.ts"), {
    rate: 25,
    seconds: 10,
    video: "-c:v mpeg2video -bf 2 -flags +ilme+ildct",
    audio: [],
    more: "-output_ts_offset 2",
  });
  joined(box, "in.ts", "a.ts", "b.ts");
  const { warnings } = await box.succeed(`convert --in-place in.ts ${CAST} --encoder-preset ultrafast`);
  expect(codesOf(warnings)).toContain("shape-changes");
  expect((await probe(box.path("in.ts"))).video).toMatchObject({ codec_name: "h264", width: 320, height: 240 });
});

thorough("a track that starts ten seconds into a recording is found and kept", async () => {
  const box = sandbox();
  await film(box.path("base.mkv"), { size: "64x48", seconds: 30, audio: [{ codec: "aac" }, { language: "ger" }] });
  await ffmpeg(
    "-i",
    [box.path("base.mkv")],
    "-itsoffset 10 -i",
    [box.path("base.mkv")],
    "-map 0:0 -map 0:1 -map 1:2 -c copy -t 30",
    [box.path("in.ts")],
  );
  await box.succeed(`convert in.ts out.mp4 ${CAST}`);
  expect((await probe(box.path("out.mp4"))).audio.map((audio) => audio.tags.language)).toEqual(["und", "ger"]);
});

test("a download with a hole in it is refused", async () => {
  const box = sandbox();
  const bytes = readFileSync(await film(box.path("in.mkv"), { size: "64x48", seconds: 60, video: `${H264} -g 20` }));
  writeFileSync(box.path("in.mkv"), bytes.fill(0, bytes.length >> 2, (bytes.length >> 2) * 3));
  expectCleanFailure(await box.run(`convert --in-place in.mkv ${CAST}`), /of its picture cannot be read/);
});

test("what a new container cannot carry over is warned of: editions, nested chapters, cropping and an edit list", async () => {
  const box = sandbox();
  await film(box.path("base.mp4"), { seconds: 6, audio: [] });
  const atom = (inner = "") => `<ChapterAtom><ChapterTimeStart>00:00:00.000</ChapterTimeStart>${inner}</ChapterAtom>`;
  writeFileSync(
    box.path("chapters.xml"),
    `<?xml version="1.0"?><Chapters><EditionEntry>${atom(atom())}</EditionEntry><EditionEntry>${atom()}</EditionEntry></Chapters>`,
  );
  await mkvmerge("-o", [
    box.path("in.mkv"),
    "--chapters",
    box.path("chapters.xml"),
    "--cropping",
    "0:0,8,0,8",
    box.path("base.mp4"),
  ]);
  await ffmpeg("-ss 2 -i", [box.path("base.mp4")], "-c copy", [box.path("cut.mp4")]);
  const messages = async (command) =>
    (await box.succeed(command)).warnings.map((warning) => warning.message).join("\n");
  expect(await messages("convert in.mkv out.mp4")).toMatch(/editions\n.*nested chapters\n.*crop margins/);
  expect(await messages("convert cut.mp4 cut.mkv --device any")).toMatch(/About 2 s that the source's edit list hid/);
});

test("a recording of two channels and a radio station keeps them apart, with their names", async () => {
  const box = sandbox();
  await ffmpeg(
    "-f lavfi -i testsrc2=s=64x48:r=10:d=2 -f lavfi -i testsrc2=s=96x64:r=10:d=2 -f lavfi -i sine=r=48000:d=2",
    `-map 0 -map 2 -map 1 -map 2 -map 2 ${H264} -c:a mp2 -c:a:1 dca -strict -2 -metadata:s:3 language=fra`,
    "-program program_num=7:st=0:st=1 -program program_num=8:title=Télé:st=2:st=3 -program program_num=9:st=4",
    "-metadata:p:1 service_provider=Net",
    [box.path("in.ts")],
  );
  await box.succeed(`convert in.ts out.ts ${CAST}`);
  const { programs } = await probe(box.path("out.ts"), "-show_programs");
  const formats = ({ streams }) => streams.map(({ width, codec_name, tags }) => width ?? tags?.language ?? codec_name);
  expect(programs.map((each) => [each.program_num, ...formats(each)])).toEqual([
    [8, 96, "fra"],
    [7, 64, "mp2"],
    [9, "mp2"],
  ]);
  expect(programs[0].tags).toEqual({ service_name: "Télé", service_provider: "Net" });
});
