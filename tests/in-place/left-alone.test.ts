import { linkSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { planFile } from "../../exports/planner.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { codesOf, tempFolder } from "../support/cli.ts";
import { H264, probe, sha, streamHash } from "../support/films.ts";

/** So starved that any encode at full quality is larger. */
const STARVED = { size: "160x120", video: `${H264} -crf 51`, audio: [{ codec: "aac" }] };
const DISCS = ["A/VIDEO_TS/VTS_01_1.VOB", "B/avchd/BDMV/STREAM/0.MTS", "C/C.ISO", "D/VTS_01_1.VOB", "D/VTS_01_2.VOB"];

function putDiscs(box) {
  for (const name of DISCS) {
    mkdirSync(dirname(box.path(name)), { recursive: true });
    writeFileSync(box.path(name), "disc");
  }
}

test("a command reports discs once, passes over what is excluded, and leaves alone what needs too much", async () => {
  const box = agentBox();
  putDiscs(box);
  await putFilm(box.path("E/E.mkv"), { size: "160x120", audio: [{ codec: "dca" }] });
  for (const name of ["E/E-trailer.mkv", "E/old.avi", "E/old.wmv"]) writeFileSync(box.path(name), "broken");
  const before = box.files();
  const flags = "--device chromecast --max-work remux --exclude *.{avi,wmv} --exclude-extras";
  const { lines } = await box.succeed(`convert --in-place . ${DISCS[1]} ${DISCS[4]} ${flags}`);
  expect(lines.map(({ file, status, reasons }) => [file, status, reasons[0].code])).toEqual([
    ...["A/VIDEO_TS", "B/avchd", "C/C.ISO", "D/VTS_01_1.VOB"].map((disc) => [disc, "skipped", "disc"]),
    ["E/E.mkv", "skipped", "max-work"],
  ]);
  expect(await box.json(`convert E/E.mkv out.mp4 ${flags}`)).toMatchObject({ code: 1, status: "skipped" });
  expect(box.files()).toEqual(before);
});

test("the planner's export and an assistant's preview know of discs and hard links too", async () => {
  const box = agentBox();
  putDiscs(box);
  linkSync(await putFilm(box.path("seeded.mkv"), STARVED), box.path("seed"));
  const [disc, seeded] = await Promise.all([DISCS[0], "seeded.mkv"].map((name) => planFile(box.path(name))));
  expect([disc.reasons[0].code, codesOf(seeded.warnings)]).toEqual(["disc", ["stored-twice"]]);
});

test("an encode that only grows the file is discarded, and what a device needs is still done", async () => {
  const box = agentBox();
  const original = sha(await putFilm(box.path("fits.mp4"), STARVED));
  const picture = await streamHash(await putFilm(box.path("moves.mkv"), STARVED), "v", true);
  const { lines } = await box.succeed("convert --in-place . --device chromecast_ultra --video-codec hevc");
  expect(lines).toMatchObject([{ status: "skipped" }, { status: "done", action: "remux" }]);
  expect([lines[0].reasons[0].code, ...codesOf(lines[1].warnings)]).toEqual(["larger-result", "larger-result"]);
  expect([sha(box.path("fits.mp4")), await streamHash(box.path("moves.mp4"), "v", true)]).toEqual([original, picture]);
});

test("the agent lists what it leaves alone, tries nothing twice, and takes a film up once its link is gone", async () => {
  const box = agentBox();
  putDiscs(box);
  const seed = join(tempFolder(), "seed");
  const hevc = "-c:v libx265 -preset ultrafast -x265-params log-level=none";
  const seeded = { ...STARVED, video: hevc, more: ["-metadata", "title=Ripped"] };
  linkSync(await putFilm(box.path("seeded.mkv"), seeded), seed);
  await putFilm(box.path("small.mkv"), STARVED);
  const agent = await box.serve("--device any --video-codec hevc --title clear --auto-convert all");
  const rescan = () => agent.api.scan().then(agent.scanned).then(agent.idle);
  const told = ({ path, plan }) => `${relative(box.dir, path)} ${plan.reasons[0]?.code ?? plan.action}`;
  const listed = async () => (await agent.api.files({ query: {} })).items.map(told);
  await rescan();
  await agent.add(box.path(DISCS[0]));
  await agent.hook({ file_path: box.path(DISCS[4]) });
  await agent.add(box.path("seeded.mkv"));
  await agent.add(box.path("small.mkv"));
  await agent.idle();
  const jobs = await rescan();
  expect(jobs.map(told)).toEqual([
    "small.mkv larger-result",
    `${DISCS[0]} disc`,
    `${DISCS[4]} disc`,
    "seeded.mkv hard-linked",
    "small.mkv larger-result",
  ]);
  expect(jobs.map(({ startedAt }) => startedAt !== null)).toEqual([true, false, false, false, false]);
  expect(jobs.filter(({ status }) => status !== "skipped")).toEqual([]);
  const discs = ["A/VIDEO_TS disc", "B/avchd disc", "C/C.ISO disc", "D/VTS_01_1.VOB disc"];
  expect(await listed()).toEqual([...discs, "seeded.mkv hard-linked", "small.mkv transcode"]);

  rmSync(seed);
  await agent.api.saveSettings({ body: { exclude: "{a,b,small*}" } });
  await rescan();
  await until(async () => (await listed()).includes("seeded.mkv none"));
  expect(await listed()).toEqual([...discs.slice(2), "seeded.mkv none"]);
  expect((await probe(box.path("seeded.mkv"))).format.tags.title).toBeUndefined();
});
