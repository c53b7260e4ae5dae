import { readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { putFilm } from "../support/agent.ts";
import { sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { cuesOf, identify, sha, streamHash } from "../support/films.ts";
import { putFiles, saying } from "./scene.ts";

const brief = (box, { lines }) =>
  lines.map(({ status, file, output }) => `${status} ${relative(box.dir, output ?? file)}`);

test("tidy subs previews, copies the best of each kind as UTF-8, overwrites nothing, and then has nothing to do", async () => {
  const box = sandbox();
  const french = saying('<font color="red">Ça a été très réussi, n\'est-ce pas ? Déjà vu à Noël.</font>');
  putFiles(box.dir, {
    "Film/Film.mkv": "",
    "Film/sample.mkv": "",
    "Film/SUBS/2_English.srt": saying("Short"),
    "Film/SUBS/3_English.srt": Buffer.from(`\ufeff${saying("The longer one").replaceAll("\n", "\r\n")}`, "utf16le"),
    "Film/SUBS/4_English.srt": "<html>Not found</html>".repeat(100),
    "Film/SUBS/Bengali.srt": saying("Bengali".repeat(100)),
    "Film/SUBS/English.forced.vtt": "WEBVTT\n\n00:00.200 --> 00:00.900\nSign\n",
    "Film/SUBS/French.srt": Buffer.from(french.replaceAll("\n", "\r"), "latin1"),
    "Show/Episode 1.mkv": "",
    "Show/Episode 10.mkv": "",
    "Show/episode 10.ENG.srt": "Mine",
    "Show/Subtitles/English.srt": saying("Whose?"),
    "Show/Subtitles/Episode1/eng.srt": saying("One"),
    "Show/Subtitles/Episode10/eng.srt": saying("Ten"),
  });
  writeFileSync(`${box.home}/config.toml`, 'keep_subtitles = "eng,fre"');
  const before = box.files();
  const made = ["Film/Film.en.srt", "Film/Film.en.forced.srt", "Film/Film.fr.srt", "Show/Episode 1.en.srt"];
  const others = ["unmatched Show/Subtitles/English.srt", "skipped Show/episode 10.ENG.srt"];
  const expectRun = async (flags, status) =>
    expect(brief(box, await box.succeed(`tidy subs .${flags}`)).sort()).toEqual(
      [...made.map((name) => `${status} ${name}`), ...others].sort(),
    );

  await expectRun(" --dry-run", "planned");
  expect(box.files()).toEqual(before);
  await expectRun(` --report ${box.home}/report.txt`, "done");
  await expectRun("", "skipped");
  expect(box.files()).toEqual([...before, ...made].sort());
  const texts = [...made, "Show/episode 10.ENG.srt"].map((name) => readFileSync(box.path(name), "utf8").trim());
  expect(texts).toEqual(
    [saying("The longer one"), saying("Sign"), french, saying("One"), "Mine"].map((text) => text.trim()),
  );
  expect(readFileSync(`${box.home}/report.txt`, "utf8")).toMatch(
    /4_English.srt" was passed over.*It fits several videos.*4 done, 1 already there, 1 left alone/s,
  );
});

test("tidy subs names what it cannot read or write, and goes on", async () => {
  const box = sandbox();
  const subtitle = saying("Hello");
  putFiles(box.dir, {
    "A/A.mkv": "",
    "A/Subs/en.srt": "",
    "B/B.mkv": "",
    "B/Subs/en.srt": subtitle,
    "C/C.mkv": "",
    "C/Subs/en.srt": subtitle,
  });
  symlinkSync(box.home, box.path("B/.playfit"));
  const result = await box.json("tidy subs .");
  expect([result.code, brief(box, result)]).toEqual([
    1,
    ["failed A/Subs/en.srt", "failed B/Subs/en.srt", "done C/C.en.srt"],
  ]);
  expect(result.message).toMatch(/is empty/);
});

test("wrong usage stops a chore before any work, and only a report is overwritten by one", async () => {
  const box = sandbox();
  putFiles(box.dir, { "Film.mkv": "The only copy", "Subs/en.srt": saying("Hello") });
  const before = box.files();
  for (const [args, complaint] of [
    ["subs . --report Film.mkv", /is no playfit report/],
    ["subs . --report nowhere/report.txt", /does not exist/],
    ["subs . --languages englsh", /english/i],
    ["parts Film.mkv", /is not a folder/],
    ["container . --to avi", /mkv, mp4/],
    ["container . --to mkv --from srt", /no video's extension/],
  ]) {
    expect(await box.run(`tidy ${args}`), args).toMatchObject({ code: 2, stderr: expect.stringMatching(complaint) });
  }
  expect([box.files(), readFileSync(box.path("Film.mkv"), "utf8")]).toEqual([before, "The only copy"]);
  for (const chore of ["subs", "parts"]) await box.succeed(`tidy ${chore} . --dry-run --report report.txt`);
  expect(readFileSync(box.path("report.txt"), "utf8")).toContain("There is no .parts file.");
});

thorough("tidy container goes both ways with every track, refuses what would suffer, and can be undone", async () => {
  const box = sandbox();
  const audio = [
    { codec: "aac", language: "eng" },
    { layout: "5.1", language: "fre" },
  ];
  const film = await putFilm(box.path("a/Film.mkv"), { audio, subtitles: [{ language: "ger" }] });
  await putFilm(box.path("b/Dts.mkv"), { audio: [{ codec: "dca" }] });
  await putFilm(box.path("b/Font.mkv"), {
    more: ["-attach", import.meta.filename, "-metadata:s:t", "mimetype=font/ttf"],
  });
  await putFilm(box.path("b/Styled.mkv"), { subtitles: [{ codec: "ass" }] });
  await putFilm(box.path("c/Other.avi"));
  writeFileSync(
    `${box.home}/config.toml`,
    'device = "chromecast_3rd_gen"\nkeep_audio = "eng"\nkeep_subtitles = "none"\nmax_video_bitrate = "8k"',
  );
  const hashes = (path) => Promise.all(["v:0", "a:0", "a:1"].map((stream) => streamHash(path, stream)));
  const [before, original, streams] = [box.files(), sha(film), await hashes(film)];

  const preview = await box.json("tidy container . --to mp4 --from .MKV --dry-run");
  expect([preview.lines.map(({ action }) => action), box.files()]).toEqual([
    ["remux", "refuse", "refuse", "refuse"],
    before,
  ]);
  const { code, lines } = await box.json(`tidy container . --to mp4 --from mkv --report ${box.home}/report.txt`);
  expect([code, ...lines.map(({ error }) => error)]).toEqual([
    1,
    null,
    ...[/DTS.*have to be encoded/, /be lost/, /\(ASS\) would leave the file/].map((why) => expect.stringMatching(why)),
  ]);
  expect(box.visibleFiles()).toEqual(["a/Film.mp4", ...before.slice(1)]);
  expect(readFileSync(`${box.home}/report.txt`, "utf8")).toMatch(
    /done: a\/Film.mkv -> a\/Film.mp4.*not possible: b\/Dts.mkv/s,
  );

  await box.succeed("tidy container a --to mkv");
  const { tracks } = await identify(film);
  expect(tracks.map(({ properties }) => properties.language)).toEqual(["und", "eng", "fre", "ger"]);
  expect([await hashes(film), await cuesOf(film)]).toEqual([streams, expect.stringContaining("Bye")]);
  expect((await box.succeed("tidy container a --to mkv")).lines).toEqual([]);
  for (const name of ["a/Film.mkv", "a/Film.mp4"]) await box.succeed(`undo ${name}`);
  expect(sha(film)).toBe(original);
});

test("tidy container takes several folders and files, each video once, and checks them before any work", async () => {
  const box = sandbox();
  const film = readFileSync(await putFilm(box.path("in/a/One.mkv")));
  putFiles(box.path("in"), { "ab/Two.mkv": film, "ab/Unnamed.mkv": film, "BDMV/0.mkv": film, "cover.jpg": "" });
  const before = box.files();
  expect(await box.run("tidy container in/a gone --to mp4")).toMatchObject({
    stderr: expect.stringMatching(/gone" does not exist/),
  });
  expect(box.files()).toEqual(before);
  await box.succeed("tidy container in/a in/a/One.mkv in/ab/Two.mkv in/BDMV in/cover.jpg --to mp4 --report report.txt");
  expect(readFileSync(box.path("report.txt"), "utf8").split("\n").slice(2)).toEqual([
    "done: a/One.mkv -> a/One.mp4",
    "done: ab/Two.mkv -> ab/Two.mp4",
    "2 done.",
    "",
  ]);
});

test("tidy parts names the folder above Subs, and says when it cannot", async ({ skip }) => {
  const box = sandbox();
  putFiles(box.dir, { ".lone.parts": "" });
  skip(statSync(box.path(".lone.parts")).birthtimeMs === 0, "This file system keeps no time of creation.");
  await sleep(1200);
  putFiles(box.dir, { "Film/Subs/Episode1/English.srt": "", ".abc.parts": "", "Other/Other.mkv": "" });
  expect(brief(box, await box.succeed("tidy parts ."))).toEqual(["found Film", "uncertain .lone.parts"]);
});
