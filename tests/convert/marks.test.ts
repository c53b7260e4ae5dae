import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { boxBytes, box as mp4Box } from "../../shared/media/containers/box-tree.ts";
import { withMp4Marks } from "../../shared/media/containers/mp4-marks.ts";
import { sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { ffmpeg, film, identify, mkvmerge, probe, sideData } from "../support/films.ts";
import { unaccountedDifferences } from "../support/mediainfo.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";

const PLACE = "+48.858370+002.294481+035.000/";
const DATE = "2019-05-04T03:02:01";
const KEYS = { "com.apple.quicktime.location.ISO6709": PLACE, "com.apple.quicktime.model": "Téléphone 9" };
const TAGS = {
  ...KEYS,
  location: PLACE,
  artist: "Mé",
  track: "3/9",
  season_number: "4",
  episode_sort: "300",
  make: "Acme",
  my_own: "a = b",
};

/** A 3D, 360° film with a date, a place, tags, a cover, late sound, colours that only the header states and a late first chapter. */
async function richFilm(box) {
  const more = Object.entries({ ...TAGS, creation_time: `${DATE}Z` }).flatMap(([name, value]) => [
    "-metadata",
    `${name}=${value}`,
  ]);
  more.push("-metadata:s:a", "source=Blu-ray", "-metadata:s:v", "title=Take #");
  await film(box.path("plain.mkv"), { size: "160x120", audio: [{ language: "fre" }], more });
  await ffmpeg("-f lavfi -i color=s=32x32 -frames:v 1", [box.path("cover.jpg")]);
  writeFileSync(
    box.path("c.txt"),
    "CHAPTER01=00:00:00.600\nCHAPTER01NAME=One; = #\nCHAPTER02=00:00:01.400\nCHAPTER02NAME=二\n",
  );
  await mkvmerge(
    ["-o", box.path("rich.mkv"), "--chapters", box.path("c.txt"), "--attach-file", box.path("cover.jpg")],
    "--stereo-mode 0:1 --projection-type 0:1 --projection-pose-yaw 0:12.5 --sync 1:300",
    "--colour-range 0:2 --colour-matrix-coefficients 0:1",
    [box.path("plain.mkv")],
  );
  await ffmpeg("-i", [box.path("rich.mkv")], `-map 0 -c copy -metadata creation_time=${DATE}Z -output_ts_offset 600`, [
    box.path("late.mkv"),
  ]);
  return (await probe(box.path("rich.mkv"))).format.tags.creation_time;
}

async function convert(box, input, output, ...flags) {
  const result = await box.succeed(["convert", input, output, "--device", "any", ...flags]);
  expect(await unaccountedDifferences(box.path(input), box.path(output), result)).toEqual([]);
  return result.warnings.map(({ message }) => message);
}

const chaptersOf = ({ chapters }) =>
  chapters.map(({ start_time, tags }) => [Number((+start_time).toFixed(1)), tags.title]);

async function expectMarks(path, date) {
  const found = await probe(path);
  const tags = Object.fromEntries(
    Object.entries(found.format.tags).map(([name, value]) => [name.toLowerCase(), value]),
  );
  for (const [name, value] of Object.entries(TAGS)) expect(tags[name.toLowerCase()], name).toBe(value);
  expect(tags.creation_time.slice(0, 19)).toBe(date.slice(0, 19));
  expect(chaptersOf(found)).toEqual([
    [0, "Start"],
    [0.6, "One; = #"],
    [1.4, "二"],
  ]);
  expect(await sideData(path)).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ type: "side by side" }),
      expect.objectContaining({ projection: "equirectangular", yaw: 12 }),
    ]),
  );
  expect(readFileSync(path, "latin1")).not.toContain("#####");
  return found;
}

test("marks, tags and chapters go into MP4 by a copy, and back into MKV by an encode", async () => {
  const box = sandbox();
  const date = await richFilm(box);
  expect(await convert(box, "rich.mkv", "copy.mp4")).toEqual(["MP4 has no place for the tag source of stream 1"]);
  const copy = await expectMarks(box.path("copy.mp4"), date);
  expect(copy.format.tags).toMatchObject(KEYS);
  expect(copy.video).toMatchObject({ color_range: "pc", color_space: "bt709", display_aspect_ratio: "4:3" });

  expect(await convert(box, "copy.mp4", "encoded.mkv", "--video-codec", "hevc")).toEqual([]);
  await expectMarks(box.path("encoded.mkv"), date);
  const { tracks } = await identify(box.path("encoded.mkv"));
  expect(tracks[0].properties).toMatchObject({
    track_name: "Take #",
    display_dimensions: "160x120",
    projection_pose_yaw: 12.5,
  });
});

thorough("a film on a late clock keeps its chapters and marks through an encode into MOV", async () => {
  const box = sandbox();
  await richFilm(box);
  await convert(box, "late.mkv", "out.mov", "--video-codec", "hevc");
  await expectMarks(box.path("out.mov"), DATE);
});

thorough("a 3D mark in H.264's packets becomes the header's in HEVC, and a timecode's loss is told", async () => {
  const box = sandbox();
  await film(box.path("in.mov"), {
    size: "160x120",
    seconds: 1,
    audio: [],
    more: "-x264-params frame-packing=4 -timecode 01:02:03:04",
  });
  expect(await convert(box, "in.mov", "out.mp4", "--video-codec", "hevc")).toContain(
    "MP4 has no place for the tag timecode of stream 0",
  );
  expect(await sideData(box.path("out.mp4"))).toContainEqual(expect.objectContaining({ type: "top and bottom" }));
});

describeWithSamples("the Atmos mark", () => {
  test("is in the MP4's header for a stream's 5.1 and a Blu-ray's 7.1, and not for a track that only has the name", async () => {
    const box = sandbox();
    await film(box.path("plain.mkv"), {
      size: "160x120",
      seconds: 1,
      audio: [{ codec: "eac3", layout: "5.1", title: "Atmos" }],
    });
    const inputs = [
      box.path("plain.mkv"),
      ...["audio-only-eac3-atmos.mp4", "h264-truehd-atmos-eac3.m2ts"].map((name) => samplePath("media/av", name)),
    ];
    await ffmpeg(
      inputs.flatMap((path) => ["-i", path]),
      "-map 0 -map 1:0 -map 2:3 -c copy -t 1",
      [box.path("in.mkv")],
    );
    await convert(box, "in.mkv", "out.mp4");
    const bytes = readFileSync(box.path("out.mp4"));
    const [plain, ...marked] = [...bytes.toString("latin1").matchAll(/dec3/g)].map(({ index }) =>
      bytes.toString("hex", index + 6, index - 4 + bytes[index - 1]),
    );
    expect(plain).toMatch(/^200f00(00)?$/);
    // The first is what Dolby's own muxer wrote for this track.
    expect(marked).toEqual(["200f000110", "0c0f0210010c"]);
  });
});

test("Apple's 3D mark is written after the usual ones, as ffmpeg 7.1 needs to open the file", async () => {
  const bytes = readFileSync(await film(sandbox().path("in.mp4"), { audio: [], seconds: 0.2 }));
  const at = bytes.lastIndexOf("trak");
  const track = mp4Box("trak", bytes.subarray(at + 4, at - 4 + bytes.readUInt32BE(at - 4)));
  const marks = { stereo: "left_right", projection: { kind: "equi", pose: [0, 0, 0] }, boxes: { vexu: "00" } };
  const written = Buffer.from(boxBytes([withMp4Marks(track, marks)])).toString("latin1");
  expect(written.match(/st3d|sv3d|vexu/g)).toEqual(["st3d", "sv3d", "vexu"]);
});
