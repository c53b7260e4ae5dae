import { spawnSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  existsSync,
  linkSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseOptions } from "../../agent/cli/compat/striptracks/options.ts";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { until } from "../support/agent.ts";
import { ROOT, sandbox } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { film, probe, sha, streamHash } from "../support/films.ts";

const tagged = (...languages) => languages.map((language) => ({ language }));
const SMALL = { seconds: 2, size: "64x48" };
const DUBBED = { ...SMALL, audio: tagged("eng", "fre", "jpn"), subtitles: tagged("eng", "fre") };
const SCRIPTS = join(ROOT, "public/scripts");

async function languagesIn(path) {
  const { audio, subtitles } = await probe(path);
  return [audio, subtitles].map((tracks) => tracks.map(({ tags }) => tags.language).join());
}

function tool() {
  const box = sandbox();
  const [log, config] = [join(box.home, "striptracks.txt"), join(box.home, "config.xml")];
  const strip = (args, env = {}) =>
    box.run(["compat", "striptracks", "-l", log, "-c", config, ...args.split(" ").filter(Boolean)], { env });
  async function strips(args, env?) {
    const result = await strip(args, env);
    expect(result.code, result.stderr).toBe(0);
    return result;
  }
  function connect({ url, apiKey }, encode = (text) => text) {
    const { port, pathname } = new URL(url);
    const elements = `<BindAddress>*</BindAddress>\r\n<SslPort>1</SslPort><Port>${port}</Port><ApiKey>${apiKey}</ApiKey>`;
    writeFileSync(config, encode(`<Config>\r\n${elements}<UrlBase>${pathname}</UrlBase></Config>`));
  }
  return { ...box, log, config, strip, strips, connect };
}

/** A Japanese film that Radarr has just imported. */
async function imported(profile = {}) {
  const box = tool();
  const radarr = await fakeRadarr({ root: box.dir, urlBase: "/radarr" });
  box.connect(radarr, (text) => Buffer.from(`\ufeff${text}`, "utf16le"));
  radarr.addQualityProfile({ id: 1, name: "HD", ...profile });
  const movie = radarr.addTitle({ originalLanguage: "Japanese" });
  const path = await film(join(movie.dir, "Film.mkv"), DUBBED);
  const { scriptEnv } = await radarr.importFile(movie, "Film.mkv", { languages: ["English", "French", "Japanese"] });
  return { ...box, radarr, movie, file: path, original: sha(path), env: scriptEnv };
}

test.each([
  [[":eng", ""], { keepAudio: ":eng", keepSubtitles: "none" }],
  [[":eng", ":eng", "-a", ":fre"], { keepAudio: ":fre", keepSubtitles: ":eng" }],
  [["-d", ":eng"], { debug: 1, keepAudio: ":eng" }],
  [["-d", "2", "--skip-profile", "A B", "--skip-profile", "C"], { debug: 2, skipProfiles: ["A B", "C"] }],
])("the arguments %j are read", (args, read) => {
  expect(parseOptions(args)).toMatchObject(read);
});

test.each([
  [["-f"], 1],
  [["-a", "eng"], 2],
  [["-a", ":enq"], 2],
  [["-f", "a.mkv"], 2],
  [["-a", ":any", "-s", ""], 3],
  [["-p", "urgent"], 20],
  [["--nonsense"], 20],
])("the arguments %j give the code %i", (args, exitCode) => {
  expect(() => parseOptions(args)).toThrow(expect.objectContaining({ exitCode }));
});

test.each([
  ["", {}, 7],
  ["", { radarr_eventtype: "Test" }, 0],
  ["", { sonarr_eventtype: "Grab" }, 20],
  ["", { sonarr_eventtype: "Download" }, 1],
  ["-f none.mkv -a :eng", {}, 5],
  ["-f text.mkv -a :eng", {}, 9],
  ["-f text.mkv -a :eng", { PLAYFIT_FFMPEG: "./none" }, 4],
  ["-l .", { radarr_eventtype: "Test" }, 12],
])("%s with %j exits with %i", async (args, env, code) => {
  const box = tool();
  writeFileSync(box.path("text.mkv"), "not a film");
  expect((await box.strip(args, env)).code).toBe(code);
});

test("batch mode only copies, whatever playfit's config says, and spares a linked copy", async () => {
  const box = tool();
  writeFileSync(join(box.home, "config.toml"), 'device = "chromecast"\naudio_quality = "96k"\nvideo_codec = "hevc"');
  writeFileSync(box.log, "x".repeat(512_000));
  const more = "-map 0";
  const original = sha(await film(box.path("Film.mkv"), { ...DUBBED, more }));
  linkSync(box.path("Film.mkv"), box.path("seed.mkv"));
  const args = "-f Film.mkv -a :fra:eng -s :eng --reorder --set-default-audio :fre";
  await box.strips(args);

  const { videos, audio, format } = await probe(box.path("Film.mkv"));
  expect(await languagesIn(box.path("Film.mkv"))).toEqual(["fre,eng", "eng"]);
  expect([videos.length, audio.map((track) => track.disposition.default), format.tags.title]).toEqual([
    2,
    [1, 0],
    "Film",
  ]);
  expect(await streamHash(box.path("Film.mkv"), "a:0")).toBe(await streamHash(box.path("seed.mkv"), "a:1"));
  expect((await box.strips(args)).stdout).toMatch(/needs no change/);
  expect([sha(box.path("seed.mkv")), statSync(join(box.home, "striptracks.0.txt")).size]).toEqual([original, 512_000]);
  await box.succeed("undo Film.mkv");
  expect(sha(box.path("Film.mkv"))).toBe(original);
});

test.each([
  ["a.mp4", "aac", "a.mp4"],
  ["a.mp4", "flac", "a.mp4"],
  ["a.avi", "ac3", "a.mkv"],
])("%s with %s becomes %s", async (name, codec, result) => {
  const box = tool();
  await film(box.path(name), { ...SMALL, audio: [{ codec }] });
  await box.strips(`-f ${name} -a :eng`);
  expect([box.visibleFiles(), (await probe(box.path(result))).audio[0].codec_name]).toEqual([[result], codec]);
});

test.each([
  ["a.m2ts", [{ codec: "pcm_bluray" }], 9],
  ["a.m2ts", ["pcm_bluray", "ac3"].map((codec) => ({ codec, layout: "5.0(side)" })), 9],
  ["a.mkv", [], 11],
])("%s with the audio %j is left alone", async (name, audio, code) => {
  const box = tool();
  const original = sha(await film(box.path(name), { ...SMALL, audio }));
  expect((await box.strip(`-f ${name} -a :any`)).code).toBe(code);
  expect([box.files(), sha(box.path(name))]).toEqual([[name], original]);
});

test("Radarr gives the languages, and then records and renames the result", async () => {
  const box = await imported();
  const specifications = ["Original", "English"].map((value) => ({ implementation: "Language", value }));
  box.radarr.addCustomFormat({ name: "Mine", specifications, score: 10 });
  box.radarr.setNaming(({ title }) => title);
  await box.strips("--skip-profile HD", box.env);
  expect(sha(box.file)).toBe(box.original);

  await box.strips("", box.env);
  const renamed = join(box.movie.dir, "Harbor Watch.mkv");
  expect(await languagesIn(renamed)).toEqual(["eng,jpn", "eng"]);
  expect((await probe(renamed)).format.tags.title).toBe("Harbor Watch (2024)");
  expect(box.radarr.filesOf(box.movie)).toMatchObject([{ languages: [{ name: "English" }, { name: "Japanese" }] }]);
  await box.succeed(["undo", renamed]);
  expect([sha(renamed), box.radarr.violations]).toEqual([box.original, []]);
});

test("the script does not wait for what cannot start until its import has ended, and that is done afterwards", async () => {
  const box = tool();
  const sonarr = await fakeSonarr({ root: box.dir });
  box.connect(sonarr);
  sonarr.setNaming(({ episodes }) => `Show S01E0${episodes[0].number}`);
  const series = sonarr.addTitle();
  const running = sonarr.holdImport();
  const originals = [];
  // The AVI gets a new extension, and its name tells Sonarr nothing.
  for (const name of ["x7.mkv", "q9.avi"]) {
    const path = await film(join(series.dir, name), { ...SMALL, audio: [{ codec: "ac3" }] });
    writeFileSync(path.replace(/\.\w+$/, ".en.srt"), "text");
    originals.push(sha(path));
    await box.strips("-a :eng", (await sonarr.importFile(series, name)).scriptEnv);
  }
  expect(readFileSync(box.log, "utf8").match(/once this import has ended/g)).toHaveLength(2);
  const names = () => sonarr.filesOf(series).map(({ relativePath }) => relativePath);
  expect(names()).toEqual(["x7.mkv", "q9.avi"]);

  await running.release();
  await until(() => names().join() === "Show S01E01.mkv,Show S01E02.mkv");
  await until(() => readdirSync(join(box.home, "locks")).length === 0);
  expect([box.visibleFiles().length, sonarr.extrasOf(series).length, sonarr.violations]).toEqual([4, 2, []]);
  await box.succeed(["undo", join(series.dir, "Show S01E01.mkv")]);
  expect(sha(join(series.dir, "Show S01E01.mkv"))).toBe(originals[0]);
});

test("when the look-up fails nothing is removed", async () => {
  const box = await imported({ language: "French" });
  box.radarr.failNext(9, 400, "/qualityprofile");
  expect((await box.strip("-a :eng", box.env)).code).toBe(17);
  box.connect({ ...box.radarr, apiKey: "wrong" });
  const env = { ...box.env, radarr_movie_originallanguage: "jpn" };
  expect(await box.strip("-a :org -s :eng", env)).toMatchObject({ code: 17, stderr: expect.stringMatching(/key/) });
  expect(sha(box.file)).toBe(box.original);

  box.radarr.up();
  await box.strips("-a :org", { ...box.env, RADARR__AUTH__APIKEY: box.radarr.apiKey });
  expect(await languagesIn(box.file)).toEqual(["jpn", "fre"]);
});

oneIn(3).each([
  ["3.0.10.1567", 0, ["fre", "fre"]],
  ["4.0.15.2941", 2, ["eng,fre,jpn", "eng,fre"]],
  ["2.0.0.5344", 8, ["eng,fre,jpn", "eng,fre"]],
])("Sonarr %s with only a language profile gives %i", async (version, code, languages) => {
  const box = tool();
  const sonarr = await fakeSonarr({ root: box.dir, version });
  box.connect(sonarr, (text) => Buffer.from(`<!-- Séries: <Port>1</Port> -->${text}`, "latin1"));
  sonarr.addLanguageProfile({ id: 1, languages: ["French"] });
  const series = sonarr.addTitle();
  const path = await film(join(series.dir, "Show S01E02.mkv"), DUBBED);
  const result = await box.strip("", (await sonarr.importFile(series, "Show S01E02.mkv")).scriptEnv);
  expect([result.code, await languagesIn(path), sonarr.violations], result.stderr).toEqual([code, languages, []]);
  if (code === 0) expect((await probe(path)).format.tags.title).toBe("Harbor Watch 01x02 - Episode 2");
});

oneIn(2).each(["HardLinkOrCopy", "Move"])("an import script with %s", async (mode) => {
  const box = await imported({ language: "French" });
  const [source, destination] = [box.path("download.mkv"), join(box.movie.dir, "New.mkv")];
  copyFileSync(box.file, source);
  chmodSync(source, 0o640);
  const { radarr_eventtype: _, ...known } = box.env;
  const env = { ...known, radarr_transfermode: mode, radarr_sourcepath: source, radarr_destinationpath: destination };
  const run = (more) =>
    box.run(["compat", "striptracks", source, destination], {
      env: { ...env, STRIPTRACKS_ARGS: `-l '${box.log}' -c "${box.config}" ${more}` },
    });

  expect(await run("--skip-profile HD")).toMatchObject({ code: 0, stdout: "[MoveStatus] DeferMove\n" });
  expect(await run("")).toMatchObject({
    code: 0,
    stdout: `[MediaFile] ${destination}\n[MoveStatus] RenameRequested\n`,
  });
  expect([await languagesIn(destination), statSync(destination).mode & 0o777]).toEqual([["fre", "fre"], 0o640]);
  expect([existsSync(source), box.radarr.violations]).toEqual([mode !== "Move", []]);
  if (mode === "Move") await box.succeed(["undo", destination]);
  expect(sha(mode === "Move" ? destination : source)).toBe(box.original);
});

test("the script works when run, sourced and linked", () => {
  const box = sandbox();
  const script = (name, text) => writeFileSync(box.path(name), `#!/bin/bash\n${text}\n`, { mode: 0o755 });
  const run = (name, args = [], env = {}) =>
    spawnSync(box.path(name), args, { encoding: "utf8", env: { ...process.env, PLAYFIT_BIN: "", ...env } });
  script("playfit", 'printf "%s|" "$@"; exit 17');
  symlinkSync(join(SCRIPTS, "striptracks.sh"), box.path("striptracks.sh"));
  symlinkSync(join(SCRIPTS, "striptracks-org-ger.sh"), box.path("linked.sh"));
  copyFileSync(join(SCRIPTS, "striptracks.sh"), box.path("copied.sh"));
  script("custom.sh", `set -u\ntrap 'echo ended' EXIT\n. ${box.path("striptracks.sh")} -a ":eng=a b"\necho never`);
  const named = { PLAYFIT_BIN: box.path("playfit") };

  expect(run("striptracks.sh", ["--version"]).stdout).toMatch(/^striptracks.sh \d/);
  expect(run("custom.sh", [], named)).toMatchObject({ status: 17, stdout: "compat|striptracks|-a|:eng=a b|ended\n" });
  expect(run("linked.sh", [], named).stdout).toBe("compat|striptracks|-a|:org:ger:und|-s|:org:ger|");
  expect(run("copied.sh", [], { PATH: `${box.dir}:${process.env.PATH}` }).status).toBe(17);
  expect(run("copied.sh", [], { PLAYFIT_BIN: box.path("none") }).status).toBe(4);
});
