import { readFileSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { disk } from "../../agent/base/files/disk.ts";
import { nativeFfmpeg } from "../../agent/engine/ffmpeg/native.ts";
import { inputArgs } from "../../shared/convert/ffmpeg/runner.ts";
import { remuxCounted } from "../../shared/convert/verify/counted-remux.ts";
import { countPackets } from "../../shared/convert/verify/packet-stats.ts";
import { readBackCopies } from "../../shared/convert/verify/read-back.ts";
import { UnusualFile } from "../../shared/media/containers/unusual.ts";
import { sandbox } from "../support/cli.ts";
import { ffmpeg, film, H264, mkvmerge } from "../support/films.ts";
import { audio, media, subtitle, video } from "../support/media.ts";
import { standInFfmpeg, which } from "../support/stand-in.ts";
import { remux, workFolder } from "./remux-files.ts";
import { all, blocksOf, IDS, readTree, writeTree } from "./tree.ts";

const at = workFolder();
const native = nativeFfmpeg(which("ffmpeg"));
const source = media("mkv", [video(), audio("ac3"), audio("opus"), subtitle()]);
const pairs = source.streams.map((stream) => ({ action: "copy", source: stream, actual: stream }));
let streamStats: unknown;

beforeAll(async () => {
  const tracks = [{ language: "eng" }, { codec: "libopus", language: "ger" }];
  await film(at("plain.mkv"), { seconds: 3, video: `${H264} -bf 2`, audio: tracks, subtitles: [{}] });
  await mkvmerge("--compression 3:zlib --cluster-length 1000ms -o", [at("source.mkv"), at("plain.mkv")]);
  await remux(at("source.mkv"), at("right.mkv"), [0, 1, 2, 3]);
  ({ streamStats } = await countPackets(native, inputArgs(at("source.mkv")), source.streams));
});

const readBack = (output) =>
  readBackCopies(
    { files: disk, plan: { source, result: source }, settings: { verify: "quick" } },
    { output, source: streamStats },
    pairs,
  );

test("a right copy, laced and compressed, is read back as ffmpeg read its source", async () => {
  expect(await readBack(at("right.mkv"))).toEqual(streamStats);
  expect(await readBack(writeTree(at("rewritten.mkv"), readTree(at("right.mkv"))))).toEqual(streamStats);
});

const ofTrack = (tree, number) => blocksOf(tree).flatMap(({ track, node }) => (track === number ? node : []));
const dataOf = (node) => (node.children ? all(node, "a1")[0] : node).data;
const flip = (number) => (tree) => {
  const data = dataOf(ofTrack(tree, number)[1]);
  data[data.length - 6] ^= 1;
};
const delay = (nodes, ticks) => {
  for (const data of nodes.map(dataOf)) data.writeInt16BE(data.readInt16BE(1) + ticks, 1);
};

test.each([
  ["a wrong bit in the picture", flip(1)],
  ["a wrong bit in laced sound", flip(2)],
  ["a wrong bit in a compressed subtitle", flip(4)],
  ["one frame that is late", (tree) => delay([ofTrack(tree, 1)[5]], 20)],
  ["sound that is late", (tree) => delay(ofTrack(tree, 2), 400)],
  ["a block that is lost", (tree) => Object.assign(ofTrack(tree, 3)[1], { id: IDS.void })],
  ["a cluster that is lost", (tree) => tree.children.splice(tree.children.indexOf(all(tree, IDS.cluster)[1]), 1)],
  [
    "two frames that changed places",
    (tree) => {
      const [, first, second] = ofTrack(tree, 1);
      [first.data, second.data] = [second.data, first.data];
    },
  ],
])("reading back does not pass %s", async (_, spoil) => {
  const tree = readTree(at("right.mkv"));
  spoil(tree);
  expect(await readBack(writeTree(at("wrong.mkv"), tree))).toBeUndefined();
});

test("ffmpeg lists the source, and under --verify full the result too", async () => {
  const box = sandbox();
  const listed = async (options) => {
    const { env, calls } = standInFfmpeg(() => undefined);
    await box.succeed(`convert ${at("source.mkv")} out.mkv --overwrite --device any --keep-audio eng${options}`, {
      env,
    });
    const listings = calls().filter((args) => args.includes("framecrc") && args.includes("copy"));
    return listings.map((args) => args[args.indexOf("-i") + 1].split("/").at(-1));
  };
  expect(await listed("")).toEqual(["source.mkv"]);
  expect(await listed(" --verify full")).toEqual(["source.mkv", "output.part"]);
});

test("a wrong checksum, which ffmpeg would pass over, is told of", async () => {
  const box = sandbox();
  const bytes = readFileSync(at("plain.mkv"));
  bytes[ofTrack(readTree(at("plain.mkv")), 3).at(-5).end - 1] ^= 1;
  writeFileSync(box.path("rotten.mkv"), bytes);
  const { madeBy, warnings } = await box.succeed("convert rotten.mkv out.mkv --device any --keep-audio eng");
  expect(madeBy).toBe("ffmpeg");
  expect(warnings).toMatchObject([{ code: "source-damaged", message: expect.stringMatching(/checksum at 0:0\d/) }]);
});

test("the writer and ffmpeg keep in step through the source, and one's failure ends the other", async () => {
  const input = at("many.mkv");
  await ffmpeg("-f lavfi -i color=s=24x24:r=500:d=40 -c:v rawvideo", [input]);
  // By this size, either may be a second ahead.
  const plan = { source: media("mkv", [video()], { duration: 40, size: 40 * 2 ** 27 }) };
  let lines = 0;
  const run = (program, args, hooks) =>
    native.run(program, args, { ...hooks, onOutput: (line) => void (++lines && hooks.onOutput(line)) });
  const steps = [];
  const job = { tracks: [{ index: 0 }], onProgress: ({ seconds }) => void steps.push([seconds, lines / 500]) };
  const task = { ffmpeg: { kind: "native", run }, files: disk, input, plan };
  const counted = () => remuxCounted(task, job, at("paced.mkv"), plan.source.streams);
  expect((await counted()).streamStats.get(0).packets).toBe(20_000);
  expect(steps.length).toBeGreaterThan(6);
  steps.slice(1).forEach(([, listed], step) => {
    const [written] = steps[step];
    expect(listed).toBeGreaterThanOrEqual(written - 1);
    // The lines come in pieces of 64 kB.
    expect(listed).toBeLessThan(written + 10);
  });

  const bytes = readFileSync(input);
  writeFileSync(input, bytes.fill(1, 5e6, 5e6 + 9));
  await expect(counted()).rejects.toThrow(UnusualFile);
});
